package command

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/datafile"
	"github.com/reckon-da/reckon/fields/dataset"
)

func init() { register(newInspectCommand) }

func newInspectCommand() *cobra.Command {
	var options dataset.Options
	var time []string
	cmd := &cobra.Command{
		Use:   "inspect FILE",
		Short: "Say what Reckon sees in a data file",
		Long: `Read a table, a NetCDF or HDF5 file or a Zarr store as a run would. Print its format, how its times,
positions, units and missing values were read, and the range of each variable.

Each flag tries out the experiment key of the same name. The exit status is 2 if the file has a
problem that would stop a run.`,
		Example: `  reckon inspect observations.csv
  reckon inspect gauge.csv --date-order dmy --fill-value -999
  reckon inspect out/l96-weak/analysis.nc`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			datafile.SetTime(&options, time)
			files, err := dataset.Files(args[0])
			if err != nil {
				return config.Input(err)
			}
			if len(files) > 1 {
				cmd.PrintErrf("note: %d files match, and this is the first: %s\n", len(files), printable(files[0]))
			}
			d, err := dataset.Inspect(files[0], options)
			if err != nil {
				return config.Input(err)
			}
			if err := printDescription(cmd.OutOrStdout(), d); err != nil || len(d.Problems) == 0 {
				return err
			}
			return config.Inputf("%s: %s", files[0], strings.Join(d.Problems, "\n  and "))
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&time, "time", nil, "the `NAME` of the time column or variable; repeat it for the columns that make up the time")
	flags.Float64Var(&options.TimeStep, "time-step", 0, "put the frames `DT` apart, whatever the file's times are")
	flags.StringVar(&options.Calendar, "calendar", "", "the CF calendar's `NAME`, such as noleap")
	flags.StringVar(&options.DateOrder, "date-order", "", "the `ORDER` of dates like 03/04/2020: dmy, mdy or ymd, or none for plain numbers")
	flags.Float64SliceVar(&options.FillValues, "fill-value", nil, "`NUMBERS` that mean missing")
	flags.StringVar(&options.Decimal, "decimal", "", "the decimal `MARK`, a point or a comma")
	flags.StringVar(&options.Delimiter, "delimiter", "", "the `CHARACTER` between columns, or tab or space")
	flags.StringVar(&options.Encoding, "encoding", "", "the code page's `NAME`, such as windows-1251")
	flags.StringSliceVar(&options.Columns, "columns", nil, "`NAMES` for the columns of a table that has no header")
	flags.StringSliceVar(&options.Ignore, "ignore", nil, "`COLUMNS` to leave out")
	return cmd
}

func printDescription(out io.Writer, d *dataset.Description) error {
	var text strings.Builder
	fmt.Fprintf(&text, "format\t%s\n", d.Format)
	if len(d.Times) > 0 {
		fmt.Fprintf(&text, "time\t%s\n", printable(describeTimes(d)))
	} else if d.Time == "" {
		text.WriteString("time\tnone found\n")
	}
	for _, reading := range d.Readings {
		fmt.Fprintf(&text, "read\t%s\n", printable(reading))
	}
	text.WriteString("\nname\trole\tshape\tunits\tvalues\tmissing\tmin\tmax\tmean\n")
	for _, role := range []string{"data", "coordinate", "other"} {
		for _, v := range d.Variables {
			if v.Role != role {
				continue
			}
			extremes := "-\t-\t-"
			if v.Valid > 0 {
				extremes = fmt.Sprintf("%.6g\t%.6g\t%.4g", v.Min, v.Max, v.Mean)
			}
			fmt.Fprintf(&text, "%s\t%s\t%s\t%s\t%d\t%d\t%s\n", printable(v.Name), role, printable(v.Shape), printable(v.Units), v.Valid, v.Missing, extremes)
		}
	}
	for _, warning := range d.Warnings {
		fmt.Fprintf(&text, "\nwarning: %s\n", printable(warning))
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	if _, err := io.WriteString(table, text.String()); err != nil {
		return err
	}
	return table.Flush()
}

func describeTimes(d *dataset.Description) string {
	name, last := cmp.Or(d.Time, "the first column"), len(d.Times)-1
	if last == 0 {
		return name + ": only " + d.Clock.Date(d.Times[0])
	}
	steps := make([]float64, last)
	for i := range steps {
		steps[i] = d.Times[i+1] - d.Times[i]
	}
	spacing := fmt.Sprintf("%.9g", (d.Times[last]-d.Times[0])/float64(last))
	if least, most := slices.Min(steps), slices.Max(steps); most-least > 1e-6*most {
		spacing = fmt.Sprintf("%.6g to %.6g", least, most)
	}
	text := fmt.Sprintf("%s: %d times from %s to %s, %s apart", name, len(d.Times), d.Clock.Date(d.Times[0]), d.Clock.Date(d.Times[last]), strings.TrimSpace(spacing+" "+d.Clock.Unit))
	if d.Clock.Epoch != "" && d.Clock.Calendar != "standard" {
		text += ", in the " + d.Clock.Calendar + " calendar"
	}
	return text
}

// printable keeps a file's text from steering the terminal or breaking the table.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return unicode.ReplacementChar
	}, cmp.Or(text, "-"))
}
