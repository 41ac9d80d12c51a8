package command

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/reckon-da/reckon/cmd/reckon/internal/compare"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/progress"
	"github.com/reckon-da/reckon/cmd/reckon/internal/runner"
)

func init() { register(newCompareCommand) }

type compareFlags struct {
	*experimentFlags
	methods, seeds, shard string
	vary                  []string
	merge, resume         bool
}

func newCompareCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "compare FILE.yaml|BUILTIN",
		Short: "Run several methods, settings and seeds on one problem",
		Long: `Run every combination of methods, settings and seeds on one problem, and print the mean and
standard deviation of each one's scores. For a given seed they all see the same truth and observations.

The output folder gets compare.csv (a line for each run) and compare.html (the table and a plot).
The flags below replace the experiment's own compare block. To share the runs among processes, start
each with --shard and the same folder, and then repeat the command with --merge.`,
		Example: `  reckon compare l96-weak --methods weak-4dvar,enkf,enks --seeds 3
  reckon compare l96-enkf --vary method.members=30,50 --vary method.inflation=1.01,1.05
  sbatch --array=1-8 --wrap "reckon compare l96-enkf --seeds 40 --shard slurm"
  reckon compare l96-enkf --seeds 40 --merge`,
	}
	var f compareFlags
	flags := cmd.Flags()
	flags.StringVar(&f.methods, "methods", "", "the methods' `NAMES`, separated by commas")
	flags.StringArrayVar(&f.vary, "vary", nil, "try each value of a key, as `key.path=a,b,c` (repeatable)")
	flags.StringVar(&f.seeds, "seeds", "", "run `N` seeds, counting up from --seed")
	flags.StringVar(&f.shard, "shard", "", "do only share `K/N` of the runs; \"slurm\" takes both from a job array")
	flags.BoolVar(&f.merge, "merge", false, "run nothing, and tabulate what the shards have left")
	flags.BoolVar(&f.resume, "resume", false, "skip the runs that are already done")
	cmd.MarkFlagsMutuallyExclusive("merge", "shard")
	f.experimentFlags = addExperimentFlags(cmd)
	f.addOut()
	cmd.RunE = func(_ *cobra.Command, args []string) error { return f.run(args[0]) }
	return cmd
}

func (f *compareFlags) plan(fileOrName string) (*compare.Plan, error) {
	doc, err := f.document(fileOrName)
	if err != nil {
		return nil, err
	}
	var varied []string
	for _, assignment := range f.vary {
		key, values, ok := strings.Cut(assignment, "=")
		if !ok {
			return nil, config.Inputf("--vary %s: expected key.path=a,b,c", assignment)
		}
		varied = append(varied, fmt.Sprintf("%q: [%s]", key, values))
	}
	for _, flag := range []struct{ name, value string }{
		{"methods", "[" + f.methods + "]"}, {"vary", "{" + strings.Join(varied, ", ") + "}"}, {"seeds", f.seeds},
	} {
		if !f.cmd.Flags().Changed(flag.name) {
			continue
		}
		if err := doc.Override("compare."+flag.name, flag.value, "--"+flag.name); err != nil {
			return nil, err
		}
	}
	base, err := f.decode(doc)
	if err != nil {
		return nil, err
	}
	plan, err := compare.NewPlan(base)
	f.printNotes(doc)
	return plan, err
}

func (f *compareFlags) run(fileOrName string) error {
	plan, err := f.plan(fileOrName)
	if err != nil {
		return err
	}
	shard := compare.Shard{Count: 1}
	if f.shard != "" {
		if shard, err = compare.ParseShard(f.shard); err != nil {
			return err
		}
	}
	dir, out := f.folder(fileOrName), f.cmd.OutOrStdout()
	if !f.merge {
		done, err := plan.Run(f.cmd.Context(), shard, runner.Options{Dir: dir, Resume: f.resume, Progress: progress.New(f.cmd.ErrOrStderr())})
		if err != nil {
			return err
		}
		if f.shard != "" {
			_, err = fmt.Fprintf(out, "Shard %d of %d left %d of the %d runs in %s\n", shard.Index+1, shard.Count, done, plan.Runs(), dir)
			return err
		}
	}
	merged, err := plan.Merge(dir)
	if err != nil {
		return err
	}
	for _, problem := range merged.Problems {
		f.cmd.PrintErrln("warning:", problem)
	}
	if merged.Files == nil {
		return merged.Err
	}
	if err := printTable(out, append(merged.Table, wrote(merged.Files, dir))); err != nil {
		return err
	}
	return merged.Err
}
