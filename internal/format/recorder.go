package format

import (
	"bytes"
	"io"
)

// A recorder keeps what is read through it, so that it can be read again.
type recorder struct {
	src  io.Reader
	seen bytes.Buffer
	err  error
}

func (r *recorder) Read(b []byte) (n int, err error) {
	n, r.err = r.src.Read(b)
	r.seen.Write(b[:n])
	return n, r.err
}

// replay returns a reader of all that was read, and then the rest. A source
// that has ended is not asked again: a terminal would wait for a second end.
func (r *recorder) replay() io.Reader {
	if r.err != nil {
		return io.MultiReader(&r.seen, errorReader{r.err})
	}
	return io.MultiReader(&r.seen, r.src)
}

type errorReader struct{ err error }

func (r errorReader) Read([]byte) (int, error) { return 0, r.err }
