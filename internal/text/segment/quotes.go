package segment

// Spacing usually shows on which side of a stop a quotation mark belongs. Chinese and Japanese have none, French has it on
// both sides, and the classifier sees curly marks as straight ones. So rules place those boundaries, by the marks as they were typed.

import "strings"

const (
	wideStops     = "。！？"
	openingQuotes = "“「『"
	closingQuotes = "”」』"
	closingMarks  = closingQuotes + "’）》】"
)

func (t *token) isOneOf(marks string) bool { return t.punctuation && strings.Contains(marks, t.text) }

// quoteRule returns what is known of a sentence boundary before tokens[i].
func quoteRule(tokens []token, i int) constraint {
	switch {
	case !tokens[i-1].punctuation:
		return undecided
	case tokens[i].spaced:
		return guillemetRule(tokens, i)
	}
	return wideStopRule(tokens, i)
}

// guillemetRule keeps a guillemet that stands between spaces with its quotation. One that closes after a stop ends the sentence, if a capital follows.
func guillemetRule(tokens []token, i int) constraint {
	before, last, next, after := &tokens[i-2], &tokens[i-1], &tokens[i], &tokens[i+1]
	closed := last.text == "»" && last.spaced && (before.class == fullStop || before.class == terminal)
	switch {
	case last.text == "«" && (last.spaced || before.class == padding), next.text == "»" && (after.spaced || after.class == padding):
		return join
	case closed && (next.text == "«" || next.casing == titleCase || next.casing == initial):
		return split
	}
	return undecided
}

// wideStopRule keeps a closing mark with its stop. A quotation that starts after a stop starts a sentence, and one that ends in a stop ends it.
func wideStopRule(tokens []token, i int) constraint {
	before, last, next := &tokens[i-2], &tokens[i-1], &tokens[i]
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
