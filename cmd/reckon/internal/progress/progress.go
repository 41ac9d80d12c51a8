// Package progress shows how far a long computation has come, and how long it has left.
package progress

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/reckon-da/reckon/assimilation"
)

// On a terminal one line is redrawn. In a log a line is added now and then, and short runs add none.
const (
	redrawEvery  = 200 * time.Millisecond
	firstLogLine = 10 * time.Second
	logLineEvery = time.Minute
)

// Line is a display of progress. Its methods are safe for concurrent use.
type Line struct {
	// Label goes before the stage. Set it between computations.
	Label string

	lock     sync.Mutex
	out      io.Writer
	terminal *os.File
	now      func() time.Time
	due      time.Time
	drawn    int
	stages   map[string]mark
	// owesEstimate says that the log's last line had no expected time, so the first that has one is not delayed.
	owesEstimate bool
}

// mark is where a stage was when it was first seen, which a resumed run's is not the beginning.
type mark struct {
	time time.Time
	done int
}

// New returns a display that writes to out.
func New(out io.Writer) *Line {
	line := &Line{out: out, now: time.Now, due: time.Now().Add(firstLogLine), stages: map[string]mark{}}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		line.terminal, line.due = file, time.Now().Add(redrawEvery)
	}
	return line
}

// Update notes the progress, and shows it if enough time has passed.
func (l *Line) Update(p assimilation.Progress) {
	l.lock.Lock()
	defer l.lock.Unlock()
	now := l.now()
	start, seen := l.stages[p.Stage]
	if !seen || p.Done < start.done || p.Done == 0 && p.Iteration == 0 {
		start = mark{now, p.Done}
		l.stages[p.Stage] = start
		// A stage that follows a long one should not wait out that one's minute.
		if soon := now.Add(firstLogLine); !seen && soon.Before(l.due) {
			l.due = soon
		}
	}
	estimated := p.Done > start.done
	if now.Before(l.due) && (!l.owesEstimate || !estimated) {
		return
	}
	text := l.Label + describe(p, start, now)
	if l.terminal == nil {
		l.due, l.owesEstimate = now.Add(logLineEvery), !estimated
		_, _ = fmt.Fprintln(l.out, text)
		return
	}
	if width, _, err := term.GetSize(int(l.terminal.Fd())); err == nil && width > 1 {
		text = text[:min(len(text), width-1)]
	}
	_, _ = fmt.Fprintf(l.out, "\r%-*s", l.drawn, text)
	l.due, l.drawn = now.Add(redrawEvery), len(text)
}

// Printf writes a line of its own, clear of the display.
func (l *Line) Printf(format string, args ...any) {
	l.Clear()
	_, _ = fmt.Fprintf(l.out, format+"\n", args...)
}

// Clear erases the display and forgets the stages so far.
func (l *Line) Clear() {
	l.lock.Lock()
	defer l.lock.Unlock()
	if l.drawn > 0 {
		_, _ = fmt.Fprintf(l.out, "\r%s\r", strings.Repeat(" ", l.drawn))
	}
	l.drawn = 0
	clear(l.stages)
}

func describe(p assimilation.Progress, start mark, now time.Time) string {
	parts := []string{p.Stage}
	if p.Total > 0 {
		parts[0] += fmt.Sprintf(" %d of %d", p.Done, p.Total)
	}
	if p.Iteration > 0 {
		parts = append(parts, fmt.Sprintf("iteration %d", p.Iteration))
	}
	if p.Cost != 0 {
		parts = append(parts, fmt.Sprintf("cost %.7g", p.Cost))
	}
	elapsed := now.Sub(start.time)
	parts = append(parts, elapsed.Round(time.Second).String()+" so far")
	if p.Total > p.Done && p.Done > start.done {
		left := time.Duration(float64(elapsed) * float64(p.Total-p.Done) / float64(p.Done-start.done))
		parts = append(parts, "about "+left.Round(time.Second).String()+" left")
	}
	return strings.Join(parts, ", ")
}
