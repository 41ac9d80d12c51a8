package runner

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/experiment"
	"github.com/reckon-da/reckon/fields/dataset/atomicfile"
)

// A restart file is this line, a line with the length and CRC-32 of a savedRun in gob, that gob,
// and then the method's own restart.
const restartHeading = "reckon run restart 1\n"

// savedRun is what the command adds to a method's restart.
type savedRun struct {
	Fingerprint string
	Tally       tally
	Spool       spoolMark
	Seconds     float64
}

func (r *run) restartPath() string { return filepath.Join(r.work, "restart") }

// build builds the experiment as it was when the restart to resume from was written.
func (r *run) build(ctx context.Context, file *experiment.File, progress func(assimilation.Progress)) (*experiment.Setup, error) {
	if r.Resume && r.restartIsUnmarked() {
		return file.BuildKeepingLand(ctx, progress)
	}
	return file.Build(ctx, progress)
}

// restartIsUnmarked leaves it to loadRestart to say what is wrong with a restart.
func (r *run) restartIsUnmarked() bool {
	file, err := os.Open(r.restartPath())
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	saved, err := readSavedRun(bufio.NewReader(file))
	if err != nil {
		return false
	}
	fingerprint, err := r.fingerprint()
	return err == nil && fingerprint == saved.Fingerprint
}

func (r *run) restartHook(ctx context.Context) (restart assimilation.Restart, err error) {
	restart.Save = r.saveRestart
	restart.Every = cmp.Or(time.Duration(min(r.setup.Output.RestartSeconds, 1e9)*float64(time.Second)), -1)
	if r.Resume && !r.setup.SolverUsesHooks() {
		r.Progress.Printf("The method %s saves no restarts, so the run starts from the beginning.", r.setup.Method.Name)
	} else if r.Resume {
		restart.From, err = r.loadRestart()
	} else if _, err := os.Stat(r.restartPath()); err == nil {
		r.Progress.Printf("%s holds an interrupted run, which this one will replace. To continue it, press Ctrl-C and add --resume.", r.Dir)
		restart.Save = r.saveUnlessInterrupted(ctx)
	}
	return restart, err
}

// claimWorkFolder forgets an earlier run's restart, just before this run first writes in its place.
func (r *run) claimWorkFolder() error {
	if r.claimed {
		return nil
	}
	r.claimed = true
	if err := os.RemoveAll(r.work); err != nil {
		return err
	}
	return os.Mkdir(r.work, 0o777)
}

func (r *run) flushSpool() error {
	if err := r.claimWorkFolder(); err != nil {
		return err
	}
	return r.spool.flush()
}

// saveRestart writes the frames first, so that a restart never refers to any that a crash has lost.
func (r *run) saveRestart(method func(io.Writer) error) error {
	fingerprint, err := r.fingerprint()
	if err != nil {
		return err
	}
	if err := r.flushSpool(); err != nil {
		return err
	}
	if err := r.spool.file.Sync(); err != nil {
		return err
	}
	r.closeRestart() // Windows cannot replace a file that is open
	saved := savedRun{r.setup.MarkFingerprint(fingerprint), r.tally, r.spool.written, time.Since(r.started).Seconds()}
	err = atomicfile.Write(r.restartPath(), func(w io.Writer) error {
		if err := saved.write(w); err != nil {
			return err
		}
		return method(w)
	})
	r.resumable = r.resumable || err == nil
	return err
}

// saveUnlessInterrupted spares an earlier run's restart from a user who forgot --resume and stopped at once.
func (r *run) saveUnlessInterrupted(ctx context.Context) func(func(io.Writer) error) error {
	return func(method func(io.Writer) error) error {
		if ctx.Err() != nil && !r.claimed {
			return nil
		}
		return r.saveRestart(method)
	}
}

// loadRestart takes up an interrupted run, and returns the method's part. It returns nil if there is no restart.
func (r *run) loadRestart() (io.Reader, error) {
	file, err := os.Open(r.restartPath())
	if errors.Is(err, fs.ErrNotExist) {
		r.Progress.Printf("There is no restart in %s, so the run starts from the beginning.", r.Dir)
		return nil, nil
	} else if err != nil {
		return nil, config.Input(err)
	}
	refuse := func(cause error) error {
		_ = file.Close()
		return config.Inputf("cannot resume: %w; run without --resume to start afresh", cause)
	}
	reader := bufio.NewReader(file)
	saved, err := readSavedRun(reader)
	if err != nil {
		return nil, refuse(fmt.Errorf("%s %w", r.restartPath(), err))
	}
	if fingerprint, err := r.fingerprint(); err != nil {
		return nil, refuse(err)
	} else if r.setup.MarkFingerprint(fingerprint) != saved.Fingerprint {
		return nil, refuse(fmt.Errorf("the restart in %s is from other settings or data", r.Dir))
	}
	if err := r.spool.reopen(saved.Spool); err != nil {
		return nil, refuse(err)
	}
	r.tally, r.claimed, r.resumable, r.restart = saved.Tally, true, true, file
	r.started = r.started.Add(-time.Duration(saved.Seconds * float64(time.Second)))
	r.Progress.Printf("Resuming after %.0f s of work.", saved.Seconds)
	if r.setup.KeepsLand() {
		r.Progress.Printf("An earlier release began this run with land in the state, and it ends that way; a run from the start would keep land out of the analysis.")
	}
	return reader, nil
}

func (s savedRun) write(w io.Writer) error {
	var body bytes.Buffer
	if err := gob.NewEncoder(&body).Encode(s); err != nil {
		return err
	}
	_, err := fmt.Fprintf(w, "%s%d %d\n%s", restartHeading, body.Len(), crc32.ChecksumIEEE(body.Bytes()), &body)
	return err
}

// readSavedRun leaves the reader at the method's part.
func readSavedRun(reader *bufio.Reader) (saved savedRun, err error) {
	heading := make([]byte, len(restartHeading))
	if _, err := io.ReadFull(reader, heading); err != nil || string(heading) != restartHeading {
		return saved, errors.New("is not a restart that this version can read")
	}
	var length int64
	var checksum uint32
	var body bytes.Buffer
	if _, err = fmt.Fscanf(reader, "%d %d\n", &length, &checksum); err == nil {
		_, err = io.CopyN(&body, reader, length)
	}
	if err != nil || crc32.ChecksumIEEE(body.Bytes()) != checksum || gob.NewDecoder(&body).Decode(&saved) != nil {
		return saved, errors.New("is damaged")
	}
	return saved, nil
}

func (r *run) closeRestart() {
	if r.restart != nil {
		_ = r.restart.Close() // it was only read
		r.restart = nil
	}
}
