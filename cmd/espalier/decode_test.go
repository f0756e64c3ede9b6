package main

import (
	"bufio"
	"context"
	"io"
	"os/exec"
	"strings"
	"testing"
	"time"
)

func TestDecodeAnswersEachLineAtOnce(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, "espalier", "decode", "--marginals", "--threads", "3")
	requests, err := cmd.StdinPipe()
	must(t, err)
	stdout, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	replies := bufio.NewReader(stdout)
	for _, turn := range [][2]string{
		{"P\n", `{"error":"stdin:1: `}, // too short to be told from an archive by its full signature
		{`{"scores": [[0, 2], [0, 0]]}` + "\r\n", `{"heads":[0],"score":2,"logz":2,`},
		{`{"scores": [[0]]}` + "\n", `{"heads":[],"score":0,"logz":0,`},
	} {
		_, err = io.WriteString(requests, turn[0])
		must(t, err)
		if reply, err := replies.ReadString('\n'); !strings.HasPrefix(reply, turn[1]) {
			t.Fatalf("%q got %q, %v", turn[0], reply, err)
		}
	}
	must(t, requests.Close())
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != exitFailure {
		t.Errorf("after a bad line, got %v", err)
	}
}
