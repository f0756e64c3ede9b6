package format

// Commas and tabs are common in prose, so text is taken for a table only on its extension, or on a first line
// that names the text's column. What only looks like a table is still read as text, with a warning.

import (
	"errors"
	"iter"
	"strings"

	"github.com/espalier-nlp/espalier/internal/format/table"
)

// detectHeader returns the detector of a table whose first line has a column of the given name.
func detectHeader(name string) detector {
	return func(opening iter.Seq[string]) Format {
		for line := range opening {
			names, comma := table.SplitHeader(line)
			_, err := table.Find(names, name)
			switch _, missing := errors.AsType[*table.MissingColumnError](err); {
			case missing:
				return ""
			case comma == '\t':
				return TSV
			}
			return CSV
		}
		return ""
	}
}

var errLikeTable = errors.New("this looks like a table, but is read as prose, header and all; " +
	"give --input csv or tsv and --text-field, or --input text")

// A tableDetector recognises a table near the start of a text, by a line that could be a header and a row below it.
type tableDetector struct {
	comma      string
	separators int // in the last line that was not blank, if that could be a header; or else 0
	done       bool
}

// next takes the line of the given number, and reports whether it is the first that shows a table.
func (d *tableDetector) next(number int, line []byte) bool {
	if d.done || number > table.MaxTitleLines {
		return false
	}
	text := strings.TrimSpace(string(line))
	if text == "" {
		return false
	}
	d.done = d.separators > 0 && strings.Count(text, d.comma) >= d.separators
	d.separators = 0
	names, comma := table.SplitHeader(text)
	switch {
	case strings.Contains(text, "\t"):
		// Prose has few tabs within a line, so these need no header.
		d.comma = "\t"
		d.separators = strings.Count(text, "\t")
	case names != nil && !strings.ContainsAny(text, ".!?。！？") && !hasNumber(names):
		d.comma = string(comma)
		d.separators = len(names) - 1
	}
	return d.done
}

// hasNumber reports whether a name starts with a digit, as when "1,000 people" has been cut at its comma.
func hasNumber(names []string) bool {
	for _, name := range names {
		if name != "" && isNumber(name[:1]) {
			return true
		}
	}
	return false
}
