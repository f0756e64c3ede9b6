package format

import (
	"bytes"
	"io"
)

// A recorder keeps what is read through it, so that it can be read again. A
// source that has ended is not asked again: a terminal would wait for a second end.
type recorder struct {
	src  io.Reader
	seen []byte
	err  error
}

func (r *recorder) Read(b []byte) (n int, err error) {
	if r.err == nil {
		n, r.err = r.src.Read(b)
		r.seen = append(r.seen, b[:n]...)
	}
	return n, r.err
}

// rewind returns a reader of the whole input that goes on recording.
func (r *recorder) rewind() io.Reader { return io.MultiReader(bytes.NewReader(r.seen), r) }

// replay returns a reader of the whole input, and ends the recording.
func (r *recorder) replay() io.Reader {
	rest := r.src
	if r.err != nil {
		rest = errorReader{r.err}
	}
	return io.MultiReader(bytes.NewReader(r.seen), rest)
}

type errorReader struct{ err error }

func (r errorReader) Read([]byte) (int, error) { return 0, r.err }
