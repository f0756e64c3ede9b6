package conllu

import (
	"cmp"
	"fmt"
)

// An Error is a fault in one sentence, with the place where it was found.
type Error struct {
	File string // empty if unknown
	Line int    // counted from 1; 0 if unknown
	Err  error  // the cause
}

// Error returns "file:line: cause", leaving out what is unknown.
func (e *Error) Error() string {
	switch {
	case e.File != "" && e.Line > 0:
		return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
	case e.File != "":
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	case e.Line > 0:
		return fmt.Sprintf("line %d: %v", e.Line, e.Err)
	}
	return fmt.Sprint(e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// errorAt places err at the given line of s, or at its start if line is 0.
func (s *Sentence) errorAt(line int, err error) error {
	return &Error{File: s.File, Line: cmp.Or(line, s.Line), Err: err}
}
