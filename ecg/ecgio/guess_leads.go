package ecgio

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/internal/leadorder"
)

// Tables and arrays often leave their leads unnamed, or only number them. What is
// guessed for them here is held against the signal.

const (
	// guessSamples is how much of a signal a guess rests on.
	guessSamples = 5000
	// maxUnnamed is the most signals with no names among which leads are looked for.
	maxUnnamed = 32
)

var (
	twelveLeads = strings.Split("I,II,III,aVR,aVL,aVF,V1,V2,V3,V4,V5,V6", ",")
	chestLeads  = twelveLeads[ecg.V1:]
	eightLeads  = slices.Concat(twelveLeads[:ecg.III], chestLeads)
	// cabreraLeads has −aVR in the third place, which is skipped and derived again.
	cabreraLeads = slices.Concat([]string{"aVL", "I", "-", "II", "aVF", "III"}, chestLeads)

	numberedName = regexp.MustCompile(`^(\D*)(\d{1,3})\W*$`)
)

// numberedColumns returns, in the order of their numbers, the columns whose names
// only count them, as those that R (V1, V2...), MATLAB (Var1...) and recorders
// (ch1...) make up do. It returns nil if too few do, or if another column names a lead.
func numberedColumns(names []string) (longest []int) {
	byWord, numbers := map[string][]int{}, make([]int64, len(names))
	for i, name := range names {
		if m := numberedName.FindStringSubmatch(name); m != nil {
			if byWord[m[1]], numbers[i] = append(byWord[m[1]], i), integer(m[2]); len(byWord[m[1]]) > len(longest) {
				longest = byWord[m[1]]
			}
		}
	}
	slices.SortFunc(longest, func(a, b int) int { return cmp.Compare(numbers[a], numbers[b]) })
	var counted []string
	for k, i := range longest {
		if numbers[i] != numbers[longest[0]]+int64(k) {
			return nil
		}
		counted = append(counted, names[i])
	}
	if len(longest) < minLeads || countLeads(counted) < countLeads(names) {
		return nil
	}
	return longest
}

// pickUnnamed finds the standard leads among signals whose names, if they have
// any, may say nothing. head returns the first samples of every signal.
func (o Options) pickUnnamed(names []string, head func() [][]float64) ([]pick, []ecg.Warning, error) {
	unnamed := numberedColumns(names)
	numbered := unnamed != nil
	if len(o.Leads) > 0 || countLeads(names) > 0 && !numbered {
		picks, err := o.pickLeads(names)
		return markNumbered(picks, numbered), nil, err
	}
	var order []string
	var confirmed bool
	if len(names) <= maxUnnamed || numbered && len(unnamed) <= maxUnnamed {
		order, confirmed = guessAmong(head(), unnamed)
	}
	const advice = "the file names no leads, so they were taken as %s, %s; --leads sets them"
	var warning ecg.Warning
	switch hasNames := !numbered && slices.ContainsFunc(names, func(name string) bool { return name != "" }); {
	case confirmed:
		warning = ecg.Warnf(ecg.WarnAssumed, advice, strings.Join(order, ","), "in which the limb leads add up as they must")
	case order != nil && hasNames:
		return nil, nil, fmt.Errorf("its header names no standard leads: name them in order, as in --leads %s", strings.Join(order, ","))
	case order != nil:
		warning = ecg.Warnf(ecg.WarnAssumed, advice, strings.Join(order, ","), "which the signal cannot confirm")
	case countLeads(names) >= minLeads && len(unnamed) <= len(chestLeads)+3: // V1 to V6, and perhaps V7 to V9 on the back
		picks, err := o.pickLeads(names)
		return picks, nil, err
	default:
		return nil, nil, fmt.Errorf("%w: it has %d columns and names no leads; if it is an ECG, name them with --leads", ErrNotECG, len(names))
	}
	o.Leads = order
	picks, err := o.pickLeads(names)
	return markNumbered(picks, numbered), []ecg.Warning{warning}, err
}

func markNumbered(picks []pick, numbered bool) []pick {
	for i := range picks {
		picks[i].numbered = numbered
	}
	return picks
}

// guessAmong is guessOrder for some of the signals, or if among is nil for all
// but those that are empty or only count. The others are skipped.
func guessAmong(signals [][]float64, among []int) (order []string, confirmed bool) {
	if among == nil {
		for i, x := range signals {
			_, err := measureClock(x, false)
			if isUsual := len(signals) == len(twelveLeads) || len(signals) == len(eightLeads); isUsual || err != nil && slices.ContainsFunc(x, isNumber) {
				among = append(among, i)
			}
		}
	}
	var chosen [][]float64
	for _, i := range among {
		chosen = append(chosen, signals[i])
	}
	guess, confirmed := guessOrder(leadorder.OfChanges(chosen))
	if guess == nil {
		return nil, false
	}
	order = slices.Repeat([]string{"-"}, len(signals))
	for k, i := range among {
		order[i] = guess[k]
	}
	return order, confirmed
}

func isNumber(v float64) bool { return !math.IsNaN(v) }

// guessOrder names some signals, with "-" for one to skip. The order is confirmed
// if its limb leads obey their relations, and nil if there is no usual one.
func guessOrder(p leadorder.Products) (order []string, confirmed bool) {
	n := len(p)
	limbs := p.FindLimbs()
	// Where III is almost nothing, I and II are alike, and other orders fit as well as the usual one.
	if usual := []int{0, 1, 2, 3, 4, 5}; limbs != nil && p.LimbMisfit(usual) <= min(2*p.LimbMisfit(limbs)+1e-6, leadorder.MaxMisfit) {
		limbs = usual
	}
	switch {
	case limbs != nil:
		order = orderAround(limbs, n)
		return order, order != nil
	case n == len(twelveLeads) && p.LimbMisfit([]int{1, 3, 5}) < leadorder.MaxMisfit && p.Misfit(2, [2]float64{0.5, 0.5}, 1, 3) < leadorder.MaxMisfit:
		return cabreraLeads, true
	case n == len(twelveLeads):
		return twelveLeads, false
	case n == len(eightLeads)+1 && p.LimbMisfit([]int{0, 1, 2}) < leadorder.MaxMisfit:
		return slices.Concat(twelveLeads[:ecg.AVR], chestLeads), true
	case n == len(eightLeads):
		return eightLeads, false
	}
	return nil, false
}

// orderAround names n signals, given the limb leads. Of twelve, the rest are the
// chest leads in order. Of more, the six that follow the limb leads are.
func orderAround(limbs []int, n int) []string {
	order, next := slices.Repeat([]string{"-"}, n), 0
	for l, i := range limbs {
		order[i] = twelveLeads[l]
	}
	if n != len(limbs) && n != len(twelveLeads) {
		if next = slices.Max(limbs) + 1; next-slices.Min(limbs) != len(limbs) || next+len(chestLeads) > n {
			return nil
		}
	}
	for chest := chestLeads; next < n && len(chest) > 0; next++ {
		if order[next] == "-" {
			order[next], chest = chest[0], chest[1:]
		}
	}
	return order
}

// checkChestOrder warns if a table's chest leads do not run on from V1 to V6.
func checkChestOrder(picks []pick) []ecg.Warning {
	var signals [][]float64
	var order []int
	for lead := ecg.V1; lead <= ecg.V6; lead++ {
		if i := slices.IndexFunc(picks, func(p pick) bool { return p.Lead == lead }); i >= 0 {
			order, signals = append(order, len(signals)), append(signals, picks[i].MV[:min(len(picks[i].MV), guessSamples)])
		}
	}
	if !leadorder.OfChanges(signals).ChestIsShuffled(order) {
		return nil
	}
	return []ecg.Warning{ecg.Warnf(ecg.WarnLeadReversal, "the chest leads do not change smoothly from V1 to V6, so columns or electrodes may be swapped; --leads names the columns")}
}
