package main

import (
	"errors"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/lines"
)

func addAbbreviationsFlag(cmd *cobra.Command, path *string) {
	cmd.Flags().Var(parsedFlag(path, nonEmpty), "abbreviations", "keep the stop of each abbreviation in `FILE`, one a line, and end no sentence there")
}

// readAbbreviations reads a list with an entry a line, or none if path is
// empty. A line that starts with "#" is a comment.
func readAbbreviations(path string) (entries []string, err error) {
	if path == "" {
		return nil, nil
	}
	file, err := openFile(path, nil)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	in := lines.NewReader(file)
	for {
		line, err := in.Next()
		entry := strings.TrimSpace(string(line))
		switch {
		case errors.Is(err, io.EOF):
			return entries, nil
		case err != nil && !lines.IsFault(err):
			return nil, err
		case err == nil:
			err = lines.Check(entry)
		}
		if err != nil {
			return nil, &conllu.Error{File: displayName(path), Line: in.Number(), Err: err}
		}
		if entry != "" && entry[0] != '#' {
			entries = append(entries, entry)
		}
	}
}
