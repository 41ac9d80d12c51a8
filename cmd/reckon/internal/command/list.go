package command

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/reckon-da/reckon/cmd/reckon/internal/builtin"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/program"
	"github.com/reckon-da/reckon/cmd/reckon/internal/registry"
)

func init() { register(newListCommand) }

func newListCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "list [experiments|training|models|methods|decoders|operators] [NAME]",
		Short: "List the built-in experiments, or the models and methods",
		Long: `List what is built in. With a name, print that experiment's file, or the keys of that model,
method, decoder or operator with their defaults.`,
		Example: `  reckon list
  reckon list experiments l96-weak
  reckon list methods
  reckon list methods letkf`,
		Args: cobra.MaximumNArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			kind, name := string(builtin.Experiments), ""
			if len(args) > 0 {
				kind = args[0]
			}
			if len(args) > 1 {
				name = args[1]
			}
			text, err := listing(kind, name)
			if err != nil {
				return err
			}
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			if _, err := table.Write([]byte(text)); err != nil {
				return err
			}
			return table.Flush()
		},
	}
}

func listing(kind, name string) (string, error) {
	switch kind {
	case string(builtin.Experiments), string(builtin.Training):
		return listBuiltins(builtin.Collection(kind), name)
	case "models":
		return listEntries(registry.Models(), name)
	case "methods":
		return listEntries(registry.Methods(), name)
	case "decoders":
		return listEntries(registry.Decoders(), name)
	case "operators":
		return listEntries(registry.Operators(), name)
	}
	return "", config.Inputf("cannot list %q; %s", kind,
		config.Suggest(kind, []string{"experiments", "training", "models", "methods", "decoders", "operators"}))
}

func listBuiltins(collection builtin.Collection, name string) (string, error) {
	if name != "" {
		text, err := collection.Text(name)
		return string(text), err
	}
	var lines strings.Builder
	for _, name := range collection.Names() {
		text, err := collection.Text(name)
		if err != nil {
			return "", err
		}
		doc, err := config.Parse(name, text, nil)
		if err != nil {
			return "", err
		}
		fmt.Fprintf(&lines, "%s\t%s\n", name, doc.Root().Key("title"))
	}
	return lines.String(), nil
}

func listEntries(entries []registry.Entry, name string) (string, error) {
	var lines strings.Builder
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name)
		switch name {
		case "":
			fmt.Fprintf(&lines, "%s\t%s\n", entry.Name, entry.Doc)
		case entry.Name:
			fmt.Fprintf(&lines, "%s: %s\n\nkey\tdefault\tmeaning\n", entry.Name, entry.Doc)
			for _, key := range config.Describe(entry.Defaults) {
				fmt.Fprintf(&lines, "%s\t%s\t%s (%s)\n", key.Path, key.Default, program.Named(key.Doc), key.Kind)
			}
		}
	}
	if name != "" && lines.Len() == 0 {
		return "", config.Inputf("unknown name %q; %s", name, config.Suggest(name, names))
	}
	return lines.String(), nil
}
