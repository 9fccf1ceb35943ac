using MinNorm.Methods.Pivoting;

namespace MinNorm.Problems.Cones;

/// <summary>One query's weights by block pivoting. All rays are in the working set from the start.</summary>
internal struct PivotedRays(ref Run run, in Rays rays, in Matrix<double> products) : IPivotedProblem
{
    private readonly Rays _rays = rays;
    private readonly Row _changes = run.TakeRow(rays.Count);
    private Pivoting<double> _pivoting = new(ref run, Geometry.Cone, rays.Count, rays.Dimension, products);
    private Ptr<ConeCertificate> _answer;

    public readonly double Band => Thresholds.SimplexNoise;

    /// <summary>Starts from the answer's heights, which are those along minus the query.</summary>
    public bool TrySolve(ref Run run, ref ConeCertificate answer)
    {
        _answer = Ptr<ConeCertificate>.At(answer);
        _pivoting.Count = _rays.Count;
        _pivoting.Restart();
        for (long i = 0; i < _rays.Count; i++)
        {
            _pivoting.Candidates[i] = new Candidate { Excess = answer.Heights[i] };
            if (answer.Heights[i] < 0 && 2 * _pivoting.FreeCount < _rays.Dimension + (_rays.Count / 2))
            {
                _pivoting.Release(i);
            }
        }

        return Rounds.TrySolve(ref run, ref _pivoting, ref this);
    }

    public readonly Reading Measure(ref Run run)
    {
        ref ConeCertificate answer = ref _answer[0];
        bool isSameFace = _pivoting.FreeCount > 0;
        answer.Count = _pivoting.FreeCount;
        _pivoting.Free.Span(answer.Count).CopyTo(answer.Members.Span(answer.Count));
        for (int i = 0; i < _rays.Count; i++)
        {
            ref Candidate ray = ref _pivoting.Candidates[i];
            isSameFace &= ray.IsFree == ray.Weight > 0;
            answer.Weights[i] = ray.Weight;
            _changes[i] = ray.Change;
            ray.Weight += ray.Change;
        }

        if (isSameFace)
        {
            answer.Correct(_changes);
        }
        else
        {
            answer.Weights.Add(_changes, 1);
            answer.Combine();
        }

        answer.EvaluateResidual(ref run);
        return new Reading(answer.Bounds.Gap, Below: 0);
    }

    public readonly bool Accepts(in Options options, Reading reading, bool hasStalled) => _answer[0].IsRightToRounding;

    public readonly void Extend(ref Run run, long below)
    {
        for (long i = 0; i < _rays.Count; i++)
        {
            _pivoting.Candidates[i].Excess = _answer[0].Heights[i];
        }
    }
}
