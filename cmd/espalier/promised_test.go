package main

// What a release exports is promised for good. These listings make a change to
// it show in review: a line may be added, but none removed or altered.

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"
	"github.com/spf13/pflag"
)

var update = flag.Bool("update", false, "rewrite the listings in the api directory")

func checkListing(t *testing.T, name string, lines []string) {
	t.Helper()
	path := "../../api/" + name
	got := []byte(strings.Join(lines, "\n") + "\n")
	if *update {
		must(t, os.WriteFile(path, got, 0o600))
	}
	want, err := os.ReadFile(path)
	must(t, err)
	if changes := diff.Diff(path, want, "the code", got); changes != nil {
		t.Errorf("%s\nIf this breaks no promise, run: go test ./cmd/espalier -run Promised -update", changes)
	}
}

func TestPromisedFlags(t *testing.T) {
	var lines []string
	for _, cmd := range rootCommand().Commands() {
		lines = append(lines, cmd.Use)
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			line := cmd.Name() + " --" + f.Name
			if f.NoOptDefVal == "" {
				line += " VALUE"
			}
			if f.Shorthand != "" {
				line += ", -" + f.Shorthand
			}
			lines = append(lines, line)
		})
	}
	checkListing(t, "flags.txt", lines)
}

func TestPromisedAPI(t *testing.T) {
	const module = "github.com/espalier-nlp/espalier"
	listed, err := exec.CommandContext(t.Context(), "go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}", ".").Output()
	must(t, err)
	exports := map[string]string{}
	var public []string
	for line := range strings.Lines(string(listed)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		exports[path] = file
		if rest, ours := strings.CutPrefix(path, module); ours && !strings.HasPrefix(rest, "/internal/") && !strings.HasPrefix(rest, "/cmd/") {
			public = append(public, path)
		}
	}
	slices.Sort(public)
	packages := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	var lines []string
	for _, path := range public {
		pkg, err := packages.Import(path)
		must(t, err)
		for _, name := range pkg.Scope().Names() {
			lines = append(lines, describeExport(pkg.Scope().Lookup(name))...)
		}
	}
	checkListing(t, "go.txt", lines)
}

// describeExport gives a line to an exported name, and to each of its fields and methods.
func describeExport(o types.Object) []string {
	if !o.Exported() {
		return nil
	}
	short := (*types.Package).Name
	switch o := o.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("%s = %v", types.ObjectString(o, short), o.Val())}
	case *types.TypeName:
		return describeType(o.Type())
	}
	return []string{types.ObjectString(o, short)}
}

func describeType(t types.Type) []string {
	short := (*types.Package).Name
	name := types.TypeString(t, short)
	lines := []string{"type " + name + " " + types.TypeString(t.Underlying(), short)}
	if fields, ok := t.Underlying().(*types.Struct); ok {
		lines[0] = "type " + name + " struct"
		if types.Comparable(t) {
			lines[0] += ", comparable"
		}
		for i := range fields.NumFields() {
			if f := fields.Field(i); f.Exported() {
				kind := "field"
				if f.Embedded() {
					kind = "embedded"
				}
				lines = append(lines, strings.TrimSpace(fmt.Sprintf("%s %s.%s %s %s", kind, name, f.Name(), types.TypeString(f.Type(), short), fields.Tag(i))))
			}
		}
	}
	for m := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if m.Obj().Exported() && len(m.Index()) == 1 {
			lines = append(lines, types.ObjectString(m.Obj(), short))
		}
	}
	return lines
}
