// Package russian holds a Russian model, which only programs that import this package link.
//
// The model is under CC BY-SA 4.0, not this module's licence. README.md in this
// directory gives its scores, and the credit that the licence asks for.
package russian

import (
	_ "embed"
	"sync"

	"github.com/espalier-nlp/espalier"
)

//go:embed ru.model
var file []byte

var load = sync.OnceValues(func() (*espalier.Model, error) { return espalier.LoadBytes(file) })

// Load returns the Russian model. Every call returns the same one.
func Load() (*espalier.Model, error) { return load() }

// Bytes returns the model's file without loading it, as for its size. The caller must not change it.
func Bytes() []byte { return file }
