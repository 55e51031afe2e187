package core

// atHeadStart indexes the focus's fourth unknown, which stands in place of an onset.
const atHeadStart = atOnset

// newFocus returns the block of a focus, which may lie anywhere in either
// ventricle's wall and has a head start on the conduction system.
func newFocus(qrsMs float64) *Block {
	headStart := Unknown{
		Name: "head start", Unit: "ms", Low: 0.15 * qrsMs, High: 0.45 * qrsMs,
		Prior: Prior{Mean: 0.3 * qrsMs}, Searched: true, Step: 1,
	}
	return newBlock("focus", append(freePlace(-1, 1), headStart)...)
}
