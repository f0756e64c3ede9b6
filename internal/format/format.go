// Package format holds the file formats of the command line: it tells which
// one an input is in, and reads and writes each as [conllu.Sentence] values.
//
// To add a format, give it a file, a constant, a place in inputs or outputs,
// and a case in NewReader or NewWriter.
package format

import (
	"fmt"
	"strings"

	"github.com/espalier-nlp/espalier/internal/lines"
)

// A Format is a file format, by the name that --input and --output use.
type Format string

// The formats.
const (
	Auto   Format = "auto"   // input only: told from the content
	Tokens Format = "tokens" // input only: a sentence a line, split on whitespace
	CoNLLU Format = "conllu"
	CoNLLX Format = "conllx"

	// AsRead is an output that writes CoNLL input in the dialect it came in,
	// adding and dropping nothing. Only DefaultOutput gives it: a file that
	// starts as CoNLL-X may yet turn out to be CoNLL-U.
	AsRead Format = "conll"
)

var (
	inputs  = []Format{Auto, Tokens, CoNLLU, CoNLLX}
	outputs = []Format{CoNLLU, CoNLLX}
)

// ParseInput returns the input format of the given name.
func ParseInput(name string) (Format, error) { return choose(name, "input", inputs) }

// ParseOutput returns the output format of the given name.
func ParseOutput(name string) (Format, error) { return choose(name, "output", outputs) }

// DefaultOutput returns the format to write when the user has named none,
// given a Reader's Format.
func DefaultOutput(input Format) Format {
	if input == CoNLLX {
		return AsRead
	}
	return CoNLLU
}

func choose(name, direction string, choices []Format) (Format, error) {
	for _, f := range choices {
		if string(f) == name {
			return f, nil
		}
	}
	return "", unknownFormat(name, direction, choices)
}

func unknownFormat(name, direction string, choices []Format) error {
	names := make([]string, len(choices))
	for i, f := range choices {
		names[i] = string(f)
	}
	return fmt.Errorf("unknown %s format %s; choose one of %s", direction, lines.Quote(name), strings.Join(names, ", "))
}
