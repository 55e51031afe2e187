package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/internal/textfile"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

// restMs is the flat line on each side of a simulated QRS, which a reader needs to find its ends.
const restMs = 50

func init() { register(newSimulate) }

type simulation struct {
	sources, to string
	heart       heartFlags
	speeds      speedFlags
}

func newSimulate(c *console) *cobra.Command {
	var s simulation
	cmd := &cobra.Command{
		Use:   "simulate --sources FILE.csv --to FILE",
		Short: "Compute the activation map or the ECG of given sources",
		Long: `Run the forward model alone, by fast marching on the full mesh.

The sources file has one row for each place where a wave starts, under one of
these headers:

  ` + byNode + `                 nodes count from 0
  ` + byPosition + `                in the frame and unit of the mesh
  ` + byCoord + `   LV or RV, and coordinates from 0 to 1`,
		Example: `  printf 'ventricle,ab,rt,tm,onset_ms\nRV,0.1,0.8,0,0\n' > apex.csv
  cardiotwin simulate --sources apex.csv --to ecg.csv
  cardiotwin simulate --sources nodes.csv --to map.vtu --heart heart.vtu \
      --speeds 0.65,0.3,0.3 --endo-speed 0`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(cmd *cobra.Command, _ []string) error { return s.run(cmd, c) },
	}
	cmd.Flags().StringVar(&s.sources, "sources", "", "the CSV `FILE` of sources")
	cmd.Flags().StringVar(&s.to, "to", "", "the `FILE` to write: .csv for the ECG, .vtu for the map")
	s.heart.add(cmd)
	s.heart.console = c
	s.speeds.add(cmd)
	return cmd
}

func (s *simulation) run(cmd *cobra.Command, c *console) error {
	speeds, err := s.speeds.apply(cmd, twin.DefaultSettings().Speeds)
	if err != nil {
		return err
	}
	if err := s.check(); err != nil {
		return err
	}
	model, sources, err := s.load(cmd.Context(), speeds)
	if err != nil {
		return err
	}
	activation, err := model.Activate(speeds, sources)
	if err != nil {
		return fmt.Errorf("%s: %w; check it against the mesh's frame and unit", s.sources, err)
	}
	if err := cmd.Context().Err(); err != nil {
		return err
	}
	if n := unreached(activation); n > 0 {
		c.notef("warning: no wave reaches %s of %d", count(n, "node"), len(activation))
	}
	return c.writeTo(s.to, func(w io.Writer) error {
		if extension(s.to) == ".vtu" {
			return report.WriteActivation(w, &model.Heart().Mesh, activation)
		}
		return writeECG(w, model, activation)
	})
}

func (s *simulation) check() error {
	if s.sources == "" {
		return usagef("--sources must name a CSV file of the places where waves start")
	}
	if err := s.heart.checkChoice(); err != nil {
		return err
	}
	return checkTo(s.to, []string{".csv", ".vtu"}, append(s.heart.paths(), s.sources)...)
}

// load prepares the heart only if the task needs more than its files hold, so
// that a wave can also cross a mesh that is no heart.
func (s *simulation) load(ctx context.Context, speeds eikonal.Speeds) (*twin.Model, []eikonal.Source, error) {
	if !s.heart.isFile() || extension(s.to) == ".csv" {
		return s.loadHeart(ctx)
	}
	tissue, err := s.heart.read(ctx, prepare.LoadTissue)
	if err != nil {
		return nil, nil, err
	}
	h := tissue.Heart
	model, sources, err := s.place(tissue)
	if errors.Is(err, errNoCoordinates) {
		return s.loadHeart(ctx)
	} else if err != nil {
		return nil, nil, err
	}
	lacks := checkDirections(h, speeds)
	noLayer := speeds.Endo > 0 && !(slices.Contains(h.Surface, mesh.LVEndo) && slices.Contains(h.Surface, mesh.RVEndo))
	if lacks != nil || noLayer {
		if whole, err := s.heart.prepare(ctx); err == nil {
			s.heart.warn(whole)
			return s.place(whole)
		} else if ctx.Err() != nil {
			return nil, nil, err
		} else if lacks != nil {
			return nil, nil, fmt.Errorf("%w. To simulate on it as it is, %w", err, lacks)
		}
	}
	s.heart.warn(tissue)
	if noLayer && h.Surface == nil {
		s.heart.console.notef("warning: %s: no endocardium was given or found, so there is no fast endocardial layer", s.heart.files.Heart)
	}
	return model, sources, nil
}

func (s *simulation) loadHeart(ctx context.Context) (*twin.Model, []eikonal.Source, error) {
	loaded, err := s.heart.load(ctx)
	if err != nil {
		return nil, nil, err
	}
	return s.place(loaded)
}

// place reads the sources into a heart.
func (s *simulation) place(in *prepare.Result) (*twin.Model, []eikonal.Source, error) {
	model := twin.NewModel(in.Heart, twin.ModelOptions{CacheDir: twin.DefaultCacheDir()})
	sources, err := sourceReader{model, in.Unit.Mm()}.read(s.sources)
	return model, sources, err
}

// checkDirections says what to do if the speeds need a direction that h lacks.
func checkDirections(h *mesh.Heart, v eikonal.Speeds) error {
	switch {
	case h.Fibre == nil && (v.Fibre != v.Sheet || v.Fibre != v.Normal):
		return errors.New("add an array fibre or give equal speeds, as in --speeds 0.6,0.6,0.6")
	case h.Sheet == nil && v.Sheet != v.Normal:
		return errors.New("add an array sheet or give equal sheet and normal speeds, as in --speeds 0.65,0.3,0.3")
	}
	return nil
}

func unreached(activation twin.Map) (n int) {
	for _, t := range activation {
		if math.IsInf(float64(t), 0) || math.IsNaN(float64(t)) {
			n++
		}
	}
	return n
}

// writeECG writes the 12 leads on the time axis of the sources' onsets.
func writeECG(w io.Writer, model *twin.Model, activation twin.Map) error {
	firstMs, lastMs := activation.Range()
	from, to := int(math.Floor(firstMs))-restMs, int(math.Ceil(lastMs))+restMs
	leads, err := model.ECG(activation, twin.Parameters{}, float64(from), to-from+1)
	if err != nil {
		return err
	}
	var columns []textfile.Series
	for lead := range ecg.NumLeads {
		columns = append(columns, textfile.Series{Name: lead.String(), Values: leads[lead]})
	}
	return textfile.WriteSeries(w, from, columns)
}
