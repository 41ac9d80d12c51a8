package runner

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"os"
	"slices"
)

// spoolMemory is how much a spool holds before it starts to write to disk.
const spoolMemory = 16 << 20

// What a frame is for, and what it holds besides its time and mean.
const (
	forOutput byte = 1 << iota
	forReport
	isForecast
	hasStd
	hasTruth
)

type frame struct {
	flags            byte
	time             float64
	mean, std, truth []float64
}

// spoolMark is how much of a spool is on disk. A restart holds one, and so can ignore what was written after it.
type spoolMark struct {
	Bytes    int64
	Checksum uint32
}

// spool keeps the frames that a run will write out, until it has succeeded. A short run's stay in memory.
type spool struct {
	path    string
	size    int
	file    *os.File
	written spoolMark
	pending []byte
}

func (s *spool) add(f frame) {
	if f.std != nil {
		f.flags |= hasStd
	}
	if f.truth != nil {
		f.flags |= hasTruth
	}
	s.pending = append(slices.Grow(s.pending, 9+8*(len(f.mean)+len(f.std)+len(f.truth))), f.flags)
	for _, values := range [][]float64{{f.time}, f.mean, f.std, f.truth} {
		for _, value := range values {
			s.pending = binary.LittleEndian.AppendUint64(s.pending, math.Float64bits(value))
		}
	}
}

func (s *spool) full() bool { return len(s.pending) > spoolMemory }

// flush moves what is in memory to the file.
func (s *spool) flush() (err error) {
	if s.file == nil {
		if s.file, err = os.Create(s.path); err != nil {
			return err
		}
	}
	if _, err := s.file.WriteAt(s.pending, s.written.Bytes); err != nil {
		return err
	}
	s.written = spoolMark{s.written.Bytes + int64(len(s.pending)), crc32.Update(s.written.Checksum, crc32.IEEETable, s.pending)}
	s.pending = s.pending[:0]
	return nil
}

// reopen continues an earlier run's file from a mark.
func (s *spool) reopen(mark spoolMark) (err error) {
	if s.file, err = os.OpenFile(s.path, os.O_RDWR, 0); err != nil {
		return err
	}
	checksum := crc32.NewIEEE()
	if _, err := io.CopyN(checksum, s.file, mark.Bytes); err != nil || checksum.Sum32() != mark.Checksum {
		return fmt.Errorf("%s is damaged", s.path)
	}
	s.written = mark
	return nil
}

func (s *spool) close() {
	if s.file != nil {
		_ = s.file.Close() // whatever mattered was synced
	}
}

// replay visits the frames that have a flag, in order. Their slices are reused. Replays may run concurrently.
func (s *spool) replay(flag byte, visit func(frame) error) error {
	var source io.Reader = bytes.NewReader(s.pending)
	if s.file != nil {
		source = io.MultiReader(bufio.NewReaderSize(io.NewSectionReader(s.file, 0, s.written.Bytes), 1<<20), source)
	}
	var raw []byte
	var values []float64
	for head := make([]byte, 9); ; {
		if _, err := io.ReadFull(source, head); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		f := frame{flags: head[0], time: math.Float64frombits(binary.LittleEndian.Uint64(head[1:]))}
		parts := []*[]float64{&f.mean}
		if f.flags&hasStd != 0 {
			parts = append(parts, &f.std)
		}
		if f.flags&hasTruth != 0 {
			parts = append(parts, &f.truth)
		}
		count := len(parts) * s.size
		raw, values = slices.Grow(raw[:0], 8*count)[:8*count], slices.Grow(values[:0], count)[:count]
		if _, err := io.ReadFull(source, raw); err != nil {
			return err
		}
		if f.flags&flag == 0 {
			continue
		}
		for i := range values {
			values[i] = math.Float64frombits(binary.LittleEndian.Uint64(raw[8*i:]))
		}
		for i, part := range parts {
			*part = values[i*s.size:][:s.size]
		}
		if err := visit(f); err != nil {
			return err
		}
	}
}
