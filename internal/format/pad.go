package format

import (
	"bytes"
	"errors"
	"io"
	"strings"
)

// The widths of a CoNLL-X file.
const (
	blindColumns = 6 // up to FEATS, as given to parsers in the shared task
	shortColumns = 8 // up to DEPREL
	fullColumns  = 10
)

// A padder brings a 6- or 8-column file to ten, by adding "_" columns to every
// word's line. The first word sets how many. It passes all other bytes on as
// they come, so that line numbers and faults stay as they were.
type padder struct {
	src     io.Reader
	err     error
	padded  bytes.Buffer
	settled bool // missing is known
	missing int
	tabs    int  // in the current line
	lead    byte // the current line's first visible byte, or 0
}

func (p *padder) Read(b []byte) (int, error) {
	if p.padded.Len() == 0 {
		if p.err != nil {
			return 0, p.err
		}
		if p.settled && p.missing == 0 {
			return p.src.Read(b)
		}
		var n int
		n, p.err = p.src.Read(b)
		p.pad(b[:n])
		if errors.Is(p.err, io.EOF) {
			p.endLine()
		}
	}
	return copy(b, p.padded.Next(len(b))), nil
}

func (p *padder) pad(b []byte) {
	const invisible = " \ufeff"
	for _, c := range b {
		switch {
		case c == '\n' || c == '\r':
			p.endLine()
		case c == '\t':
			p.tabs++
		case p.lead == 0 && strings.IndexByte(invisible, c) < 0:
			p.lead = c
		}
		p.padded.WriteByte(c)
	}
}

func (p *padder) endLine() {
	if p.lead != 0 && p.lead != '#' {
		if n := p.tabs + 1; !p.settled && (n == blindColumns || n == shortColumns) {
			p.missing = fullColumns - n
		}
		p.settled = true
		for range p.missing {
			p.padded.WriteString("\t_")
		}
	}
	p.tabs, p.lead = 0, 0
}
