package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// errAbsent is matched when a contender's tools are not installed.
var errAbsent = errors.New("not run")

// absentStatus is how a peer says that it lacks a package.
const absentStatus = 3

// arena runs contenders.
type arena struct {
	settings
	checkout, scratch string
}

func newArena(s settings) (*arena, error) {
	root, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", "github.com/reckon-da/reckon").Output()
	if err != nil {
		return nil, fmt.Errorf("run it from a checkout of Reckon: %w", err)
	}
	a := &arena{settings: s, checkout: strings.TrimSpace(string(root))}
	if s.keep == "" {
		a.scratch, err = os.MkdirTemp("", "reckon-bench")
	} else {
		a.scratch, err = filepath.Abs(s.keep)
	}
	return a, err
}

func (a *arena) close() {
	if a.keep == "" {
		_ = os.RemoveAll(a.scratch) // the system clears its temporary folder in the end
	}
}

// score is the outcome of one contender's turns.
type score struct {
	timing
	peak   int64 // resident bytes; 0 where the system does not say
	answer []float64
	form   string
	err    error
}

func (s *score) add(turn score) {
	turn.Seconds = append(s.Seconds, turn.Seconds...)
	turn.err = cmp.Or(s.err, turn.err)
	*s = turn
}

func (a *arena) compare(w work) ([]row, error) {
	dir := folder(filepath.Join(a.scratch, w.name))
	if err := os.MkdirAll(string(dir), 0o755); err != nil {
		return nil, err
	}
	var ours score
	theirs := make([][]score, len(w.peers))
	if ours.err = w.inputs(a, dir, rand.New(rand.NewPCG(a.seed, 0))); ours.err != nil && !errors.Is(ours.err, errAbsent) {
		return nil, ours.err
	}
	for i, p := range w.peers {
		theirs[i] = make([]score, max(1, len(p.forms)))
	}
	for round := 0; round < a.rounds && ours.err == nil; round++ {
		if ours.add(a.reckonTurn(w, dir)); ours.err != nil {
			return nil, ours.err
		}
		for i, p := range w.peers {
			for f := range theirs[i] {
				theirs[i][f].add(a.peerTurn(w, p, f, dir))
			}
		}
	}
	rows := make([]row, len(w.peers))
	for i, p := range w.peers {
		rows[i] = newRow(w, p, ours, theirs[i])
	}
	return rows, nil
}

func (a *arena) reckonTurn(w work, dir folder) score {
	if w.command == nil {
		self, err := os.Executable()
		if err != nil {
			return score{err: err}
		}
		return turn(dir, self, "-worker", string(dir), "-seconds", fmt.Sprint(a.seconds))
	}
	command, answer, err := w.command(a, dir)
	if err != nil {
		return score{err: err}
	}
	return a.wholeProcess(command, answer)
}

func (a *arena) peerTurn(w work, p peer, form int, dir folder) (s score) {
	command, err := a.peerCommand(p.file)
	if err != nil {
		return score{err: err}
	}
	name := ""
	if len(p.forms) > 0 {
		name = p.forms[form]
	}
	if command = append(command, string(dir), fmt.Sprint(a.seconds), name); w.command == nil {
		s = turn(dir, command...)
	} else {
		s = a.wholeProcess(command, func() ([]float64, error) { return dir.read("answer") })
	}
	s.form = name
	return s
}

// peerCommand returns the start of the command line of a file in peers/, which it compiles if it is C.
func (a *arena) peerCommand(file string) ([]string, error) {
	source := filepath.Join(a.checkout, "cmd", "bench", "peers", file)
	if filepath.Ext(file) != ".c" {
		return []string{a.python, "-B", source}, nil
	}
	program := filepath.Join(a.scratch, strings.TrimSuffix(file, ".c"))
	_, _, err := execute("gcc", "-O3", "-march=native", "-ffast-math", "-o", program, source)
	return []string{program}, err
}

// turn runs a contender that times itself.
func turn(dir folder, command ...string) (s score) {
	_ = os.Remove(dir.path("answer.f64")) // absent before the first turn
	var out []byte
	if out, s.peak, s.err = execute(command...); s.err == nil {
		s.err = json.Unmarshal(lastLine(out), &s.timing)
	}
	if s.err == nil {
		s.answer, s.err = dir.read("answer")
	}
	return s
}

// wholeProcess times a contender from outside, from its start to its exit.
func (a *arena) wholeProcess(command []string, answer func() ([]float64, error)) (s score) {
	s.Setup = math.NaN()
	for begin := time.Now(); s.err == nil && (len(s.Seconds) == 0 || time.Since(begin).Seconds() < 3*a.seconds); {
		start := time.Now()
		_, s.peak, s.err = execute(command...)
		s.Seconds = append(s.Seconds, time.Since(start).Seconds())
	}
	if s.err == nil {
		s.answer, s.err = answer()
	}
	return s
}

func execute(command ...string) (out []byte, peak int64, err error) {
	cmd := exec.Command(command[0], command[1:]...)
	// These hold OpenBLAS back from its best kernels.
	for _, variable := range os.Environ() {
		if !strings.HasPrefix(variable, "OPENBLAS_CORETYPE=") && !strings.HasPrefix(variable, "OPENBLAS_L2_SIZE=") {
			cmd.Env = append(cmd.Env, variable)
		}
	}
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	switch peak, err = runMeasured(cmd); {
	case err == nil:
		return stdout.Bytes(), peak, nil
	case cmd.ProcessState == nil:
		return nil, 0, fmt.Errorf("%w: there is no %s", errAbsent, filepath.Base(command[0]))
	case cmd.ProcessState.ExitCode() == absentStatus:
		return nil, 0, fmt.Errorf("%w: %s", errAbsent, lastLine(stderr.Bytes()))
	}
	return nil, 0, fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, &stderr)
}

func lastLine(text []byte) []byte {
	text = bytes.TrimSpace(text)
	return text[bytes.LastIndexByte(text, '\n')+1:]
}
