package main

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/espalier-nlp/espalier"
)

// TestMain puts this binary on PATH as espalier.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"espalier": main})
}

const toy = "../../testdata/toy.conllu"

func TestScripts(t *testing.T) {
	data, err := filepath.Abs(filepath.Dir(toy))
	must(t, err)
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("DATA", data)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// "status N ARG..." runs espalier, and wants it to exit with N.
			"status": func(ts *testscript.TestScript, _ bool, args []string) {
				if err := ts.Exec("espalier", args[1:]...); err == nil || err.Error() != "exit status "+args[0] {
					ts.Fatalf("got %v, want exit status %s", err, args[0])
				}
			},
		},
	})
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// readUntil reads lines up to one that starts with prefix.
func readUntil(t *testing.T, lines *bufio.Scanner, prefix string) {
	t.Helper()
	for lines.Scan() {
		if strings.HasPrefix(lines.Text(), prefix) {
			return
		}
	}
	t.Fatalf("no line starts with %q", prefix)
}

func interrupt(t *testing.T, cmd *exec.Cmd) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("one process cannot interrupt another")
	}
	must(t, cmd.Process.Signal(os.Interrupt))
}

func TestInterruptKeepsTheBestModel(t *testing.T) {
	path := filepath.Join(t.TempDir(), "toy.model")
	cmd := exec.CommandContext(t.Context(), "espalier", "train", "--train", toy, "--epochs", "1000000", "-o", path)
	stderr, err := cmd.StderrPipe()
	must(t, err)
	must(t, cmd.Start())
	lines := bufio.NewScanner(stderr)
	readUntil(t, lines, "epoch       2/")
	interrupt(t, cmd)
	readUntil(t, lines, "Interrupted; keeping the best model")
	readUntil(t, lines, "Parse with it")
	must(t, cmd.Wait())
	_, err = espalier.Load(path)
	must(t, err)
}

func TestInterruptLeavesNoPartialOutput(t *testing.T) {
	dir := t.TempDir()
	cmd := exec.CommandContext(t.Context(), "espalier", "parse", "-o", filepath.Join(dir, "out"))
	stdin, err := cmd.StdinPipe()
	must(t, err)
	stderr, err := cmd.StderrPipe()
	must(t, err)
	must(t, cmd.Start())
	// The warning about DEPS shows that this sentence has been written.
	_, err = stdin.Write([]byte("# text = Go\n1\tGo\t_\t_\t_\t_\t_\t_\t0:root\t_\n\n"))
	must(t, err)
	lines := bufio.NewScanner(stderr)
	readUntil(t, lines, "espalier: warning")
	interrupt(t, cmd)
	readUntil(t, lines, "espalier: interrupted")
	err = cmd.Wait()
	if left, _ := os.ReadDir(dir); err == nil || len(left) > 0 {
		t.Errorf("got %v, and left %v", err, left)
	}
}

func TestEachLineOnAPipeIsAnsweredAtOnce(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), "espalier", "parse", "--input", "tokens")
	stdin, err := cmd.StdinPipe()
	must(t, err)
	stdout, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	lines := bufio.NewScanner(stdout)
	for _, word := range []string{"Go", "Stop"} {
		_, err = stdin.Write([]byte(word + "\n"))
		must(t, err)
		readUntil(t, lines, "1\t"+word)
	}
	must(t, stdin.Close())
	must(t, cmd.Wait())
}
