package compare

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/runner"
)

// recordFormat is the version of the files in the runs folder.
const recordFormat = 1

// record is what one run leaves. A run that failed is a result too.
type record struct {
	Format      int             `json:"format"`
	Fingerprint string          `json:"fingerprint"`
	Variant     string          `json:"variant"`
	Seed        uint64          `json:"seed"`
	Summary     *runner.Summary `json:"summary,omitempty"`
	Error       string          `json:"error,omitempty"`
	BadInput    bool            `json:"bad_input,omitempty"`
}

func (p *Plan) recordPath(dir string, run int) string {
	// The name holds the fingerprint, so that a comparison never overwrites the records of another.
	return filepath.Join(dir, "runs", fmt.Sprintf("%.8s-%05d.json", p.fingerprint, run))
}

func readRecord(path string) (r record, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return r, err
	}
	if err := json.Unmarshal(data, &r); err != nil || r.Format != recordFormat || (r.Summary == nil) == (r.Error == "") {
		return r, fmt.Errorf("%s is not a record that this version can read", path)
	}
	return r, nil
}

// Run does a shard's runs and returns their number. With Resume, it skips those that have a record.
func (p *Plan) Run(ctx context.Context, shard Shard, o runner.Options) (done int, err error) {
	defer runner.UseThreads(p.base)()
	if err := runner.MakeFolder(filepath.Join(o.Dir, "runs")); err != nil {
		return 0, err
	}
	for run := shard.Index; run < p.Runs(); run += shard.Count {
		done++
		path := p.recordPath(o.Dir, run)
		if _, err := readRecord(path); err == nil && o.Resume {
			continue
		}
		file, err := p.experiment(run)
		if err != nil {
			return done, err
		}
		v, seed := p.describe(run)
		o.Progress.Label = fmt.Sprintf("run %d of %d: ", run+1, p.Runs())
		r := record{Format: recordFormat, Fingerprint: p.fingerprint, Variant: v.label, Seed: seed}
		if r.Summary, _, err = runner.Run(ctx, file, runner.Options{Progress: o.Progress}); ctx.Err() != nil {
			return done, errors.New("interrupted; run the same command with --resume to keep the runs that are done")
		} else if err != nil {
			r.Summary, r.Error, r.BadInput = nil, err.Error(), config.IsInput(err) || errors.Is(err, assimilation.ErrInput)
		}
		if err := runner.WriteJSON(path, r); err != nil {
			return done, err
		}
	}
	return done, nil
}

// records reads what every run has left.
func (p *Plan) records(dir string) ([]record, error) {
	records := make([]record, p.Runs())
	var missing []int
	for run := range records {
		var err error
		if records[run], err = readRecord(p.recordPath(dir, run)); err != nil {
			missing = append(missing, run)
		}
	}
	if missing == nil {
		return records, nil
	}
	v, seed := p.describe(missing[0])
	return nil, config.Inputf("%d of the %d runs have no record in %s, the first being %s with seed %d; give --merge the same "+
		"options as the shards, or do the missing runs with --resume in place of --merge", len(missing), len(records), dir, v.label, seed)
}
