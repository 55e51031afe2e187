package textline

import (
	"unicode"
	"unicode/utf8"
)

// Bubbles drops control codes and invalid UTF-8, which would turn the name of
// one file into that of another. So inside the input each such byte b is held
// as the private-use character standIn+b.
const standIn = 0x10fe00

func isStandIn(r rune) bool { return r >= standIn && r <= standIn+0xff }

// protect returns runes that the input will keep, and that restore turns back into the text.
func protect(text string) []rune {
	var runes []rune
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if r == utf8.RuneError || unicode.IsControl(r) || isStandIn(r) {
			r, size = standIn+rune(text[0]), 1
		}
		runes, text = append(runes, r), text[size:]
	}
	return runes
}

func restore(runes []rune) string {
	var text []byte
	for _, r := range runes {
		if isStandIn(r) {
			text = append(text, byte(r-standIn))
		} else {
			text = utf8.AppendRune(text, r)
		}
	}
	return string(text)
}
