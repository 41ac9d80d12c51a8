package command

import (
	_ "embed"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/reckon-da/reckon/cmd/reckon/internal/builtin"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/experiment"
	"github.com/reckon-da/reckon/cmd/reckon/internal/program"
	"github.com/reckon-da/reckon/cmd/reckon/internal/runner"
	"github.com/reckon-da/reckon/fields/dataset/atomicfile"
)

func init() { register(newInitCommand) }

//go:embed init.yaml
var initTemplate string

func newInitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "init [FILE.yaml|FOLDER]",
		Short: "Write a commented experiment to start from",
		Long: `Write a commented experiment that runs as it stands, to experiment.yaml by default.
With --from, copy a built-in experiment and its data files instead.`,
		Example: `  reckon init
  reckon init mine.yaml --from l96-weak`,
		Args: cobra.MaximumNArgs(1),
	}
	from := cmd.Flags().String("from", "", "copy this `BUILTIN` experiment")
	force := cmd.Flags().Bool("force", false, "replace files that exist")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		path := "experiment.yaml"
		if len(args) > 0 {
			path = args[0]
		}
		if info, err := os.Stat(path); err == nil && info.IsDir() || filepath.Ext(path) == "" {
			path = filepath.Join(path, "experiment.yaml")
		}
		outputs, err := initOutputs(path, *from)
		if err != nil {
			return err
		}
		for _, output := range outputs {
			if _, err := os.Lstat(output.Name); err == nil && !*force {
				return config.Inputf("%s exists; choose another name, or replace it with --force", output.Name)
			}
		}
		for _, output := range outputs {
			if err := os.MkdirAll(filepath.Dir(output.Name), 0o777); err != nil {
				return config.Input(err)
			}
			if err := output.Write(output.Name); err != nil {
				return err
			}
		}
		return printTable(cmd.OutOrStdout(), [][]string{{"Wrote " + path + ". Run it with: " + program.Name + " run " + path}})
	}
	return cmd
}

func initOutputs(path, from string) (outputs []runner.Output, err error) {
	text := []byte(program.Named(initTemplate))
	if from != "" {
		if text, err = builtin.Experiments.Text(from); err != nil {
			return nil, err
		}
	}
	doc, err := config.Parse(from, text, builtin.Experiments.Files())
	if err != nil {
		return nil, err
	}
	if _, err := experiment.Decode(doc); err != nil {
		return nil, err
	}
	for _, file := range doc.Files {
		if file.IsEmbedded() {
			outputs = append(outputs, runner.Output{Name: filepath.Join(filepath.Dir(path), file.String()),
				Write: func(to string) error { return runner.CopyFile(file, to) }})
		}
	}
	return append(outputs, runner.Output{Name: path, Write: func(to string) error { return atomicfile.WriteBytes(to, text) }}), nil
}
