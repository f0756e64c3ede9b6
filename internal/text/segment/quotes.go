package segment

// In Chinese and Japanese no space shows on which side of a stop a quotation mark belongs, and the classifier sees curly
// marks as straight ones. So rules place those boundaries, by the marks as they were typed.

import "strings"

const (
	wideStops    = "。！？"
	closingMarks = "”’」』）》】"
	openingQuote = "“"
	closingQuote = "”"
)

func (t *token) isOneOf(marks string) bool { return t.punctuation && strings.Contains(marks, t.text) }

// quoteRule returns what is known of a sentence boundary before tokens[i]. A closing mark stays with its stop, and
// a quotation that starts or ends at a stop is a sentence. Corner brackets are left open, as Japanese goes on after them.
func quoteRule(tokens []token, i int) constraint {
	before, last, next := &tokens[i-2], &tokens[i-1], &tokens[i]
	if !last.punctuation || next.spaced {
		return undecided
	}
	afterStop, afterMark := last.isOneOf(wideStops), last.isOneOf(closingMarks) && before.isOneOf(wideStops)
	opens := next.text == openingQuote && tokens[i+1].class != padding
	switch {
	case (afterStop || afterMark) && next.isOneOf(closingMarks):
		return join
	case afterStop && opens, afterMark && last.text == closingQuote && (opens || !next.punctuation && next.class != hiragana):
		return split
	}
	return undecided
}
