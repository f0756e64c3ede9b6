// Package fold normalises text, so that models see one spelling of what people type in many ways.
// Only models see it: forms and offsets stay as they were given.
//
// What it does is part of the model format. A change here makes existing models
// parse differently.
package fold

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// smiley stands for every emoji: treebanks have few of those, but do have this.
const smiley = ":)"

// Text returns s in NFKC, with plain quotes, dashes and spaces, and without
// invisible characters. It keeps the case.
func Text(s string) string {
	if isStable(s) {
		return s
	}
	return normalise(s)
}

func normalise(s string) string {
	if IsEmoji(s) {
		return smiley
	}
	if strings.ContainsAny(s, "—―") {
		s = longDashes.Replace(s)
	}
	return norm.NFKC.String(strings.Map(plain, s))
}

// Lower is Text in lower case.
func Lower(s string) string { return strings.ToLower(Text(s)) }

var longDashes = strings.NewReplacer("—", "--", "―", "--")

func isStable(s string) bool {
	for _, r := range s {
		if _, ok := StableLower(r); !ok {
			return false
		}
	}
	return true
}

// StableLower returns r in lower case, if it is one of some common characters that Text leaves as they are in any string
// of them: printable ASCII, the letters of Latin-1 and of Russian, and most Chinese and Japanese. It spares the look-ups of NFKC.
func StableLower(r rune) (lower rune, ok bool) {
	switch {
	case 'A' <= r && r <= 'Z', 'А' <= r && r <= 'Я', 'À' <= r && r <= 'Þ' && r != '×':
		return r + 'a' - 'A', true
	case r <= 'ÿ':
		return r, ' ' <= r && r <= '~' || r >= 'À'
	}
	return r, 'а' <= r && r <= 'џ' || 0x4e00 <= r && r <= 0x9fff || 'ぁ' <= r && r <= 'ゖ' || 'ァ' <= r && r <= 'ー' || r == '、' || r == '。'
}

// plain maps a quote, dash or space to its ASCII form, and drops an invisible character.
func plain(r rune) rune {
	switch r {
	case '‘', '’', '‚', '‛', 'ʼ', '′', '´', '‹', '›':
		return '\''
	case '“', '”', '„', '‟', '″', '«', '»':
		return '"'
	case '‐', '‑', '‒', '–', '−':
		return '-'
	}
	switch {
	case IsSpace(r):
		return ' '
	case IsInvisible(r):
		return -1
	}
	return r
}

// IsSpace reports whether r separates words and belongs to none: whitespace, a
// control character, a zero-width space or a byte-order mark.
func IsSpace(r rune) bool {
	if r < utf8.RuneSelf {
		return r <= ' ' || r == 0x7f
	}
	return r <= 0xa0 || r >= 0x1680 && (unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff')
}

// IsInvisible reports whether r only hints at layout, as a soft hyphen, a
// joiner or a direction mark does.
func IsInvisible(r rune) bool {
	return r == 0xad || r == 0x61c || 0x200c <= r && r <= 0x200f || 0x202a <= r && r <= 0x202e || 0x2060 <= r && r <= 0x2069
}

// IsEmoji reports whether s starts with an emoji or a pictograph.
func IsEmoji(s string) bool {
	r, size := utf8.DecodeRuneInString(s)
	if 0x2600 <= r && r <= 0x27bf || 0x2b00 <= r && r <= 0x2bff || 0x1f000 <= r && r <= 0x1faff {
		return true
	}
	// These make a picture of an ordinary character, such as a digit.
	const selector, keycap = '\ufe0f', '\u20e3'
	next, _ := utf8.DecodeRuneInString(s[size:])
	return next == selector || next == keycap
}
