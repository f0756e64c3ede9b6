package segment

// In Chinese and Japanese no space shows on which side of a stop a quotation mark belongs, and the classifier sees curly
// marks as straight ones. So rules place those boundaries, by the marks as they were typed.

import "strings"

const (
	wideStops     = "。！？"
	openingQuotes = "“「『"
	closingQuotes = "”」』"
	closingMarks  = closingQuotes + "’）》】"
)

func (t *token) isOneOf(marks string) bool { return t.punctuation && strings.Contains(marks, t.text) }

// quoteRule returns what is known of a sentence boundary before tokens[i]. A closing mark stays with its stop.
// A quotation that starts after a stop starts a sentence, and one that ends in a stop ends it.
func quoteRule(tokens []token, i int) constraint {
	before, last, next := &tokens[i-2], &tokens[i-1], &tokens[i]
	if !last.punctuation || next.spaced {
		return undecided
	}
	afterStop, afterMark := last.isOneOf(wideStops), last.isOneOf(closingMarks) && before.isOneOf(wideStops)
	opens := next.isOneOf(openingQuotes) && tokens[i+1].class != padding
	// A Japanese particle joins a quotation to what follows.
	startsAnew := opens || !next.punctuation && next.class != hiragana
	switch {
	case (afterStop || afterMark) && next.isOneOf(closingMarks):
		return join
	case afterStop && opens, afterMark && last.isOneOf(closingQuotes) && startsAnew:
		return split
	}
	return undecided
}
