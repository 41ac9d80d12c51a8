package command_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
)

const (
	pairModel = "model: {name: linear, dt: 1, variables: [a, b], matrix: [[1, 0], [0, 1]]}\n"
	pairFile  = pairModel + "observations: {file: y.csv, sigma: 1}\nmethod: {name: strong-4dvar}\n"
	smallTwin = "model: {name: lorenz96, n: 8}\ntwin: {steps: 20, spin_up: 100}\nobservations: {sigma: 1}\nmethod: {name: strong-4dvar}\n"
)

func TestBadInputIsNamed(t *testing.T) {
	path := folder(t, "e.yaml", pairFile, "twin.yaml", smallTwin, "typo.yaml", pairFile+"model_eror: {sigma: 1}\n",
		"y.csv", "time,a,b\n0,1,2\n1,2,3\n", "only-a.csv", "time,a\n0,1\n", "extra.csv", "time,a,c\n0,1,2\n",
		"empty.csv", "time,a,b\n0,,\n", "dates.csv", "time,a,b\n03/04/2020,1,2\n03/05/2020,1,2\n")
	t.Chdir(filepath.Dir(path))
	for _, c := range []struct {
		file, want string
		sets       []string
	}{
		{"absent.yaml", "the file absent.yaml does not exist", nil},
		{"l96-waek", `did you mean "l96-weak"?`, nil},
		{"y.csv", "y.csv: expected lines of the form", nil},
		{"typo.yaml", `typo.yaml:4: unknown key "model_eror"; did you mean "model_error"?`, nil},
		{"e.yaml", "the file absent.csv does not exist", []string{"observations.file=absent.csv"}},
		{"e.yaml", `"c"`, []string{"observations.file=extra.csv"}},
		{"e.yaml", "date_order", []string{"observations.file=dates.csv"}},
		{"e.yaml", "observ", []string{"observations.file=empty.csv"}},
		{"e.yaml", "b has no first guess", []string{"observations.file=only-a.csv"}},
		{"e.yaml", "observations.sigma: must not be negative, but is -1", []string{"observations.sigma=-1"}},
		{"e.yaml", "observations.sigma: must be positive, but is 0", []string{"observations.sigma={a: 1, b: 0}"}},
		{"e.yaml", "model_error.sigma: must be positive, but is 0", []string{"model_error.sigma=0"}},
		{"e.yaml", "background.sigma: must be positive, but is 0", []string{"background={sigma: [1, 0], distribution: huber}"}},
		{"e.yaml", "e.yaml:2: observations.sigma: no standard deviation is given", []string{"observations.sigma=null"}},
		{"e.yaml", "for the observations of b", []string{"observations.sigma={a: 1}"}},
		{"e.yaml", "these are read from", []string{"observations.count=1"}},
		{"e.yaml", "add a twin or truth block", []string{"observations.file=null"}},
		{"e.yaml", "needs distribution: student-t", []string{"observations.degrees=3"}},
		{"e.yaml", "positive definite", []string{"background={mean: 0, covariance: [[1, 2], [2, 1]]}"}},
		{"e.yaml", "expected 2 rows of 2", []string{"model_error.covariance=[[1]]"}},
		{"e.yaml", `background: the key "sigma" is missing`, []string{"background.mean=0"}},
		{"e.yaml", "needs a twin or a truth file", []string{"background={mean: perturbed-truth, sigma: 1}"}},
		{"e.yaml", `unknown method "enfk"; did you mean "enkf"?`, []string{"method.name=enfk"}},
		{"e.yaml", `the key "method" is missing`, []string{"method=null"}},
		{"e.yaml", `the key "model" is missing`, []string{"model=null"}},
		{"e.yaml", "model error", []string{"method.name=weak-4dvar"}},
		{"e.yaml", "takes no time-varying forcing", []string{"forcing.file=y.csv"}},
		{"e.yaml", "check dt and time_unit", []string{"model.dt=1e-12"}},
		{"e.yaml", "comes before the start", []string{"time={start: 1, end: 0}"}},
		{"e.yaml", `there is no field "c"`, []string{"first_guess.default={c: 1}"}},
		{"e.yaml", "time.step: from time 0 to 1", []string{"time.step=1e-12"}},
		{"e.yaml", "the value is missing", []string{"model.dt="}},
		{"e.yaml", "observations is not a list", []string{"observations.0.sigma=2"}},
		{"e.yaml", `write "name: etkf"`, []string{"method={name:etkf}"}},
		{"e.yaml", `cannot be called "time"`, []string{"model.variables=[a, time]"}},
		{"e.yaml", "no field of the model linear has coordinates; use etkf", []string{"method=letkf"}},
		{"e.yaml", "has coordinates; remove cutoff", []string{"method={name: enks, cutoff: 2}"}},
		{".", "is a folder", nil},
		{"twin.yaml", "twin.yaml:1: model: lorenz96: one state", []string{"model.n=1e9"}},
		{"twin.yaml", "the limit is 10000000 stations", []string{"observations.operator={name: points, count: 1e10}"}},
		{"twin.yaml", "up to 8", []string{"observations.count=9"}},
		{"twin.yaml", "between 0 and 1", []string{"observations.probability=25"}},
		{"twin.yaml", "not one observed value", []string{"observations.probability=0"}},
		{"twin.yaml", "remove either twin or truth", []string{"truth.file=y.csv"}},
		{"twin.yaml", "describes a file", []string{"observations.time=t"}},
		{"twin.yaml", "pair them with variables", []string{"twin.model=lorenz96x2"}},
		{"twin.yaml", "has 8 values in the model but 40", []string{"twin.model=lorenz96"}},
		{"twin.yaml", `no parameter "forcng"; did you mean "forcing"?`, []string{"estimate.forcng={sigma: 1}"}},
		{"twin.yaml", "the limit is", []string{"twin.steps=1e12"}},
		{"twin.yaml", "observations need 16 TB of memory", []string{"model.n=1e6", "twin.steps=999999"}},
		{"twin.yaml", "B of memory", []string{"model.n=1e5", "twin.spin_up=1e9", "method={name: etkf, members: 1e7}"}},
		{"twin.yaml", "ekf", []string{"method.name=kalman-filter", "background.sigma=1"}},
	} {
		refuse(t, 2, c.want, withSets([]string{"run", c.file}, c.sets)...)
	}
	_, err := os.Stat("out")
	assert.Error(t, err, "the refused runs left an output folder")
	refuse(t, 2, "cannot write to the folder", "run", "e.yaml", "--out", "y.csv/below")
	refuse(t, 2, "--backend: compute.backend: unknown value", "run", "e.yaml", "--backend", "gpu")
	refuse(t, 2, "--threads must be at least 1", "run", "e.yaml", "--threads", "0")
	refuse(t, 2, "nothing to simulate", "simulate", "e.yaml")
}

func TestMistakesOfUsage(t *testing.T) {
	refuse(t, 2, "expected one experiment", "run")
	refuse(t, 2, "unknown flag", "run", "l96-weak", "--outt", "x")
	refuse(t, 2, "Did you mean this?", "rnu")
	refuse(t, 2, `did you mean "methods"?`, "list", "method")
	refuse(t, 0, "Exit status", "--help")
	refuse(t, 0, "reckon ", "version")
	refuse(t, 0, "inflation", "list", "methods", "etkf")
}

func TestAFilterThatBlowsUpRecallsItsGuessedBackground(t *testing.T) {
	refuse(t, 1, "there is no background", "run", folder(t, "e.yaml", smallTwin), "--out", t.TempDir(),
		"--set", "method=etkf", "--set", "observations.sigma=1e5")
}

func TestBlowUpNamesTheStepAndField(t *testing.T) {
	for _, args := range [][]string{
		{"run", testCase("l96-strong"), "--set", "model.forcing=1e9"},
		{"run", "l96-strong", "--set", "model.dt=1"},
		{"simulate", "l96-strong", "--set", "model.dt=1"},
	} {
		for _, want := range []string{"step ", "x["} {
			refuse(t, 1, want, append(args, "--out", t.TempDir())...)
		}
	}
}
