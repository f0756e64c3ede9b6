package format

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/espalier-nlp/espalier/conllu"
)

const (
	// Past so many lines, what looks like a tree is likelier a table in a text.
	maxTreeLines = 50
	// Fewer rows than this make a tree by chance too easily.
	minCutRows = 3
	// More rows than this are no sentence.
	maxCutRows = 1000
)

var (
	errStrayMST = errors.New("this line looks like the heads of an MST sentence, but the input does not start as MST, " +
		"with 3 or 4 lines and then a blank one; mend it, or use --input text")
	errCutCoNLL = errors.New("the lines up to here look like CoNLL that has lost its ID column, or like Malt-TAB; " +
		"give each word all ten columns, or use --input text")
)

// A treeSpotter knows a treebank that has no IDs by its heads: a row of them, as
// in MST, or a column.
type treeSpotter struct {
	// So many lines in a row, up to the last, were words in so many columns.
	wordRows, columns int
	// The latest run of lines that each hold a word and further columns.
	rows [][]string
}

// next takes the line of the given number. The input's end counts as a blank line.
func (t *treeSpotter) next(number int, line []byte) error {
	if number > maxTreeLines && len(t.rows) == 0 {
		return nil
	}
	columns := strings.Split(strings.TrimSpace(string(line)), "\t")
	switch {
	case number <= maxTreeLines && t.endsMST(columns):
		return errStrayMST
	case t.endsCutCoNLL(columns):
		return errCutCoNLL
	}
	return nil
}

func (t *treeSpotter) endsMST(columns []string) bool {
	if len(columns) != t.columns {
		t.wordRows, t.columns = 0, len(columns)
	}
	if !isNumber(strings.Join(columns, "")) {
		t.wordRows++
		return false
	}
	above := t.wordRows
	t.wordRows = 0
	return len(columns) > 1 && above >= mstUnlabelled-1 && areHeads(columns)
}

func (t *treeSpotter) endsCutCoNLL(columns []string) bool {
	rows := t.rows
	fits := len(rows) == 0 || len(columns) == len(rows[0])
	if fits && len(columns) > 1 && !strings.Contains(columns[0], " ") && len(rows) < maxCutRows {
		t.rows = append(t.rows, columns)
		return false
	}
	t.rows = nil
	if len(rows) < minCutRows {
		return false
	}
	for c := 1; c < len(rows[0]); c++ {
		heads := make([]string, len(rows))
		for i, row := range rows {
			heads[i] = row[c]
		}
		// Counts and class labels are often 0 many times, and a sentence has one root.
		root := slices.Index(heads, "0")
		if !slices.Contains(heads[root+1:], "0") && isNumber(strings.Join(heads, "")) && areHeads(heads) {
			return true
		}
	}
	return false
}

// areHeads reports whether the numbers are the heads of a tree.
func areHeads(numbers []string) bool {
	s := conllu.NewSentence(numbers...)
	for i, number := range numbers {
		s.Words[i].Head, _ = strconv.Atoi(number)
	}
	return s.CheckTree() == nil
}
