package command

import (
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/reckon-da/reckon/cmd/reckon/internal/builtin"
	"github.com/reckon-da/reckon/cmd/reckon/internal/progress"
	"github.com/reckon-da/reckon/cmd/reckon/internal/training"
	"github.com/reckon-da/reckon/emulators"
)

func init() { register(newTrainCommand) }

type trainFlags struct {
	out, simulate string
	seed          uint64
	set           []string
	resume        bool
}

func newTrainCommand() *cobra.Command {
	var f trainFlags
	cmd := &cobra.Command{
		Use:   "train FILE.yaml|BUILTIN",
		Short: "Train an emulator, a VAE or an EOF basis",
		Long: `Train a network on simulated data or on a file, and save its best weights as safetensors.
An experiment takes them as its model ({name: emulator, file: ...}) or its decoder.
"reckon list training" shows the built-in recipes. After Ctrl-C, go on with --resume.`,
		Example: `  reckon train ks-latent --out ks.safetensors
  reckon run ks-latent --set decoder.file=ks.safetensors`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.train(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.out, "out", "", "the weights `file` to write (default NAME.safetensors)")
	flags.Uint64Var(&f.seed, "seed", 0, "replace the file's seed")
	flags.StringArrayVar(&f.set, "set", nil, "replace a key, as `key.path=value`")
	flags.BoolVar(&f.resume, "resume", false, "go on from the checkpoint beside the weights file")
	flags.StringVar(&f.simulate, "simulate", "", "only write the simulated data, to this NetCDF `file`")
	return cmd
}

func (f trainFlags) recipe(cmd *cobra.Command, name string) (*training.Recipe, error) {
	if cmd.Flags().Changed("seed") {
		f.set = append(f.set, fmt.Sprint("seed=", f.seed))
	}
	doc, err := builtin.Training.Load(name, f.set...)
	if err != nil {
		return nil, err
	}
	return training.Read(doc)
}

func (f trainFlags) train(cmd *cobra.Command, name string) error {
	recipe, err := f.recipe(cmd, name)
	if err != nil {
		return err
	}
	line := progress.New(cmd.ErrOrStderr())
	defer line.Clear()
	recipe.Progress = line.Update
	if f.simulate != "" {
		return recipe.Simulate(cmd.Context(), f.simulate)
	}
	best := ""
	recipe.Validated = func(p emulators.Progress) {
		best = fmt.Sprintf(", validation loss %.4g", p.Best)
		line.Printf("step %d of %d: loss %.4g, validation %.4g, about %v left", p.Step, p.Steps, p.Loss, p.Validation, p.Remaining.Round(time.Second))
	}
	if f.out == "" {
		f.out = strings.TrimSuffix(filepath.Base(name), filepath.Ext(name)) + ".safetensors"
	}
	began := time.Now()
	w, err := recipe.Train(cmd.Context(), f.out, f.resume)
	if err != nil {
		return err
	}
	line.Clear()
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "wrote %s in %.1f s: %s %s%s\n", f.out, time.Since(began).Seconds(), w.Architecture, w.Settings, best)
	return err
}
