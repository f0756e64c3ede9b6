package format

// Detection asks whether the input was meant as CoNLL, not whether it is good
// CoNLL: a damaged file must reach the reader that can say what is wrong with
// it. One line nearly always tells. Only a line that could be either, such as
// one that starts with "#", makes detection wait for another.

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strings"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/lines"
)

// maxLookahead bounds the memory spent on an input that never shows its format.
const maxLookahead = 4 << 20

var (
	// conlluComment matches the comments that CoNLL-U gives a meaning.
	conlluComment = regexp.MustCompile(`^#\s*((sent_id|text|global\.columns|newdoc id|newpar id)\s*=|(newdoc|newpar)\s*$)`)
	conllID       = regexp.MustCompile(`^\d+([-.]\d+)?$`)
)

// detect returns the format of r, and a reader that gives r from its start.
// CoNLLX stands for any CoNLL that does not open with a comment.
func detect(r io.Reader, name string) (Format, io.Reader, error) {
	rec := &recorder{src: r}
	in := lines.NewReader(rec)
	dialect := CoNLLX
	doubtful := false // the last line could have been word 1 of a CoNLL sentence
scan:
	for rec.seen.Len() < maxLookahead {
		raw, err := in.Next()
		line := string(raw)
		switch {
		case errors.Is(err, io.EOF) || errors.Is(err, lines.ErrTooLong):
			break scan
		case lines.IsFault(err):
			return "", nil, &conllu.Error{File: name, Err: err}
		case err != nil:
			return "", nil, err
		case hasCoNLLColumns(line), doubtful && couldBeWord(line, "2"):
			return dialect, rec.replay(), nil
		case doubtful:
			break scan
		case lines.Blank(raw):
		case conlluComment.MatchString(line):
			return CoNLLU, rec.replay(), nil
		case line[0] == '#':
			dialect = CoNLLU
		case startsCoNLL(line):
			return dialect, rec.replay(), nil
		case couldBeWord(line, "1"):
			doubtful = true
		default:
			break scan
		}
	}
	// A binary file may open with a line of text.
	if bytes.IndexByte(rec.seen.Bytes(), 0) >= 0 {
		return "", nil, &conllu.Error{File: name, Err: lines.ErrBinary}
	}
	return Tokens, rec.replay(), nil
}

// hasCoNLLColumns reports whether line is beyond doubt a word of a CoNLL file,
// even one that was saved with another separator.
func hasCoNLLColumns(line string) bool {
	line = strings.TrimLeft(line, ` "`)
	if line == "" || !isNumber(line[:1]) {
		return false
	}
	if columns := strings.Split(line, "\t"); hasHead(columns) && len(columns) >= shortColumns && countUnset(columns) > 0 {
		return true
	}
	for _, columns := range [][]string{strings.Fields(line), strings.Split(line, ","), strings.Split(line, ";")} {
		if len(columns) >= shortColumns && hasHead(columns) && countUnset(columns) >= 2 && conllID.MatchString(columns[0]) {
			return true
		}
	}
	return false
}

// startsCoNLL reports whether line is too much like a CoNLL row to be a first
// sentence of tokens.
func startsCoNLL(line string) bool {
	columns := strings.Split(line, "\t")
	id := strings.Trim(columns[0], ` "`)
	switch {
	case len(columns) < blindColumns:
		return false
	case strings.EqualFold(id, "ID") && strings.EqualFold(strings.Trim(columns[1], ` "`), "FORM"):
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
