package main

import (
	"errors"
	"io"
	"iter"
	"sync/atomic"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/format"
)

// An input is an open file of sentences.
type input struct {
	*format.Reader
	io.Closer
}

// inputFiles are files to be read in turn.
type inputFiles struct {
	paths  []string
	format format.Format
	size   int64 // of them all, or 0 if a pipe is among them
	read   atomic.Int64
}

func newInputFiles(paths []string, f format.Format) *inputFiles {
	files := &inputFiles{paths: paths, format: f}
	for _, path := range paths {
		info, err := statInput(path)
		if err != nil || !info.Mode().IsRegular() {
			files.size = 0
			break
		}
		files.size += info.Size()
	}
	return files
}

func (f *inputFiles) open(i int) (input, error) {
	file, err := openFile(f.paths[i])
	if err != nil {
		return input{}, err
	}
	r, err := format.NewReader(countingReader{file, &f.read}, displayName(f.paths[i]), f.format)
	if err != nil {
		file.Close()
		return input{}, err
	}
	return input{r, file}, nil
}

// share returns how much has been read, from 0 to 1, or 0 if there is no knowing.
func (f *inputFiles) share() float64 {
	if f.size == 0 {
		return 0
	}
	return float64(f.read.Load()) / float64(f.size)
}

type countingReader struct {
	io.Reader
	count *atomic.Int64
}

func (r countingReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	r.count.Add(int64(n))
	return n, err
}

// readTreebanks yields the sentences of CoNLL-U or CoNLL-X files, none of which
// may be empty. After a fault it goes on, so that all of them can be listed.
func readTreebanks(paths ...string) iter.Seq2[*conllu.Sentence, error] {
	return func(yield func(*conllu.Sentence, error) bool) {
		for _, path := range paths {
			if !readTreebankFile(path, yield) {
				return
			}
		}
	}
}

func readTreebankFile(path string, yield func(*conllu.Sentence, error) bool) bool {
	file, err := openFile(path)
	if err != nil {
		return yield(nil, err)
	}
	defer file.Close()
	return readTreebank(file, displayName(path), yield)
}

// readTreebank yields one file's sentences, and reports whether the loop goes on.
func readTreebank(r io.Reader, name string, yield func(*conllu.Sentence, error) bool) bool {
	in, err := format.NewReader(r, name, format.Auto)
	if err != nil {
		return yield(nil, err)
	}
	empty := true
	for s, err := range in.All() {
		if err == nil && in.Format() == format.Tokens {
			return yield(nil, &conllu.Error{File: name, Line: s.Line, Err: errors.New(
				"this is text, not a treebank; give a CoNLL-U or CoNLL-X file, with a word a line in tab-separated columns")})
		}
		if empty = false; !yield(s, err) {
			return false
		}
	}
	return !empty || yield(nil, &conllu.Error{File: name, Err: errors.New(
		"the file has no sentences; give a CoNLL-U or CoNLL-X treebank")})
}
