//go:build shared

// These tests need a python on PATH that has NumPy.

package main

import (
	"strings"
	"testing"
)

func TestSharedDecodeFromPython(t *testing.T) {
	for _, script := range []string{"testdata/decode_numpy.py", "../../docs/examples/crf_loss.py"} {
		if got := output(t, "python", script); !strings.Contains(got, "agrees with") {
			t.Errorf("%s printed %q", script, got)
		}
	}
}
