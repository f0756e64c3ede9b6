package format

// One line nearly always tells whether an input was meant as CoNLL. Only a line
// that could be either, such as one that starts with "#", needs another.

import (
	"iter"
	"regexp"
	"strings"
)

var (
	// conlluComment matches the comments that CoNLL-U gives a meaning.
	conlluComment = regexp.MustCompile(`^"?#\s*((sent_id|text|global\.columns|newdoc id|newpar id)\s*=|(newdoc|newpar)"?\s*$)`)
	conllID       = regexp.MustCompile(`^\d+([-.]\d+)?$`)
)

// detectCoNLL returns CoNLLX for any CoNLL that does not open with a comment.
func detectCoNLL(opening iter.Seq[string]) Format {
	dialect := CoNLLX
	doubtful := false // the last line could have been word 1 of a CoNLL sentence
	for line := range opening {
		switch {
		case hasCoNLLColumns(line), doubtful && couldBeWord(line, "2"):
			return dialect
		case doubtful:
			return ""
		case line == "":
		case conlluComment.MatchString(line):
			return CoNLLU
		case line[0] == '#', strings.HasPrefix(line, `"#`):
			dialect = CoNLLU
		case startsCoNLL(line):
			return dialect
		case couldBeWord(line, "1"):
			doubtful = true
		default:
			return ""
		}
	}
	return ""
}

// hasCoNLLColumns reports whether line is beyond doubt a word of a CoNLL file,
// even one that was saved with quotes or another separator, or that grep has labelled.
func hasCoNLLColumns(line string) bool {
	columns := unquoted(strings.Split(line, "\t"))
	id := strings.TrimSpace(columns[0][strings.LastIndexByte(columns[0], ':')+1:])
	if len(columns) >= shortColumns && id != "" && isNumber(id[:1]) && hasHead(columns) && countUnset(columns) > 0 {
		return true
	}
	if line = strings.TrimLeft(line, ` "`); line == "" || !isNumber(line[:1]) {
		return false
	}
	for _, columns := range [][]string{strings.Fields(line), strings.Split(line, ","), strings.Split(line, ";")} {
		columns = unquoted(columns)
		if len(columns) >= shortColumns && hasHead(columns) && countUnset(columns) >= 2 && conllID.MatchString(columns[0]) {
			return true
		}
	}
	return false
}

// startsCoNLL reports whether line is too much like a CoNLL row to be the start
// of a text.
func startsCoNLL(line string) bool {
	columns := unquoted(strings.Split(line, "\t"))
	id := strings.TrimSpace(columns[0])
	switch {
	case len(columns) < blindColumns:
		return false
	case strings.EqualFold(id, "ID") && strings.EqualFold(strings.TrimSpace(columns[1]), "FORM"):
		return true
	case len(columns) >= fullColumns-1 && countUnset(columns) >= 2:
		return true
	}
	return conllID.MatchString(id) && (id == "1" && len(columns) <= fullColumns || countUnset(columns) > 0 || hasHead(columns))
}

// couldBeWord reports whether line may be the word of the given ID in a CoNLL
// file that has lost columns or tabs, though it may as well be a sentence.
func couldBeWord(line, id string) bool {
	fields := strings.Fields(line)
	if len(fields) < 2 || fields[0] != id {
		return false
	}
	onlyTabs := strings.Count(line, "\t") >= len(fields)-1
	return onlyTabs ||
		len(fields) >= blindColumns && countUnset(fields) > 0 ||
		len(fields) == fullColumns && hasHead(fields)
}

// unquoted takes a spreadsheet's quotes off the columns, in place.
func unquoted(columns []string) []string {
	for i, c := range columns {
		columns[i] = strings.Trim(c, `"`)
	}
	return columns
}

// hasHead reports whether the seventh column could be a HEAD.
func hasHead(columns []string) bool {
	const head = 6
	return len(columns) > head && (columns[head] == "_" || isNumber(columns[head]))
}

func countUnset(columns []string) int {
	n := 0
	for _, c := range columns {
		if c == "_" {
			n++
		}
	}
	return n
}

func isNumber(s string) bool {
	return s != "" && strings.Trim(s, "0123456789") == ""
}
