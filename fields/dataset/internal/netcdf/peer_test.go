package netcdf

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"flag"
	"io"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

var long = flag.Bool("long", false, "compare the files of Debian's ferret-datasets and libncarg-data with Python's netCDF4")

func TestDebianFilesAgainstPython(t *testing.T) {
	if !*long {
		t.Skip("run with -long; RECKON_PYTHON names a Python that has netCDF4")
	}
	var paths []string
	for _, root := range []string{"/usr/share/ferret-vis", "/usr/share/ncarg"} {
		err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || !entry.Type().IsRegular() {
				return err
			}
			f, err := os.Open(path)
			if err != nil {
				return err
			}
			defer f.Close()
			if isClassic(f) || isHDF5(f) {
				paths = append(paths, path)
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	python := exec.CommandContext(t.Context(), cmp.Or(os.Getenv("RECKON_PYTHON"), "python3"), append([]string{"testdata/values.py"}, paths...)...)
	python.Stderr = os.Stderr
	out, err := python.StdoutPipe()
	if err != nil || python.Start() != nil {
		t.Fatal("cannot start Python: set RECKON_PYTHON")
	}
	peer, variables, values := bufio.NewReader(out), 0, 0
	for _, path := range paths {
		n, size := compareWithPython(t, path, peer)
		variables, values = variables+n, values+size
	}
	if err := python.Wait(); err != nil {
		t.Error(err)
	}
	t.Logf("compared %d files, %d variables, %d values", len(paths), variables, values)
}

func compareWithPython(t *testing.T, path string, peer *bufio.Reader) (variables, values int) {
	f, err := Open(path)
	if err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	defer f.Close()
	for {
		line, _ := peer.ReadString('\n')
		if line == "\n" {
			return variables, values
		}
		count, name, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
		n, err := strconv.Atoi(count)
		data := make([]byte, 8*n)
		if _, readErr := io.ReadFull(peer, data); err != nil || readErr != nil {
			t.Fatalf("%s: Python's output ends early", path)
		}
		variables, values = variables+1, values+n
		if f.Variable(name) == nil {
			t.Errorf("%s: no variable %s", path, name)
			continue
		}
		got, err := f.ReadAll(f.Variable(name))
		if err != nil || len(got) != n {
			t.Errorf("%s: %s has %d values, want %d: %v", path, name, len(got), n, err)
			continue
		}
		for i, x := range got {
			if want := math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:])); x != want && (!math.IsNaN(x) || !math.IsNaN(want)) {
				t.Errorf("%s: %s[%d] = %v, want %v", path, name, i, x, want)
				break
			}
		}
	}
}
