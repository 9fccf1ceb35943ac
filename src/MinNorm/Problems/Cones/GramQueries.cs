using MinNorm.Problems.Gram;

namespace MinNorm.Problems.Cones;

/// <summary>
/// A cone and its queries from inner products alone. The rays become the rows of a Cholesky factor. A query becomes the
/// point that has the given products with those, and one more coordinate for the rest of its length.
/// </summary>
internal struct GramQueries
{
    private Rays _rays;

    /// <summary>
    /// The factor's columns below the diagonal, each over its pivot; and one over the pivots.
    /// </summary>
    private Rows _columns;
    private Ptr<double> _inversePivots;
    private Ptr<double> _squares;
    private double _leastSquare;

    /// <summary>The most by which an embedded product is off, as a share of the two lengths.</summary>
    private double _error;

    /// <summary>By how much the last query's products alone exceed its squared length, in its own scaling.</summary>
    private double _excess;

    public readonly bool Exists => _rays.Count > 0;

    public static double Bytes(long order, in Options options) =>
        ConeProjection.Bytes(order, order + 1, options)
        + (2 * Embedding.Bytes(order + 2))
        + TrustedCone.Bytes(order, options);

    public static Status Solve(ref Run run, in Points gram, in Points products, Ptr<double> squares, ref Batch batch)
    {
        bool isValid =
            Checks.Products(ref run, gram, gram.Count, "gram")
            && (
                products.Count == 0
                || (
                    Checks.Products(ref run, products, gram.Count, "products")
                    && run.Require(
                        products.Element == gram.Element,
                        Status.BadArgument,
                        "products",
                        "must have the type of gram"
                    )
                    && run.Require(squares.Exists, Status.NullPointer, "squares", "is NULL")
                )
            )
            && ConeProjection.IsValid(ref run, gram, products.Count, ref batch);
        Outcome bySupports =
            isValid && run.Options.TrustGram != 0
                ? TrustedCone.Solve(ref run, gram, products, squares, ref batch)
                : Outcome.FallBack;
        if (!bySupports.FallsBack)
        {
            return bySupports.Status;
        }

        GramQueries queries = new() { _squares = squares };
        if (isValid)
        {
            queries.Embed(ref run, gram, products);
        }

        return ConeProjection.Solve(ref run, queries._rays, queries, products, ref batch);
    }

    /// <summary>Solves for the coordinates by forward substitution, or fails the run.</summary>
    public Scaling Read(ref Run run, in Points products, long item, Row query)
    {
        double square = _squares[item];
        if (
            !Checks.Number(ref run, square, "squares", item)
            || !run.Require(square >= 0, Status.Indefinite, "squares", "entry # is negative", item)
        )
        {
            return default;
        }

        double length = Math.Sqrt(Math.Max(square, _leastSquare));
        int exponent = -Math.ILogB(length);
        double unit = Thresholds.PowerOfTwo(exponent);
        double mostCosine = 1 + Precision.GramRounding + (2 * _error);
        query.Clear();
        for (long i = 0; i < _rays.Count; i++)
        {
            double given = products[item, i];
            query[i] = given * unit * Thresholds.PowerOfTwo(_rays.Exponents[i]);
            if (
                !(Math.Abs(query[i]) <= mostCosine * length * unit * _rays.Lengths[i])
                && Checks.Number(ref run, given, "products", item, i)
            )
            {
                run.Fail(Status.Indefinite, "products", "exceeds the two lengths at row #, column #", item, i);
            }
        }

        for (long i = 0; i < _rays.Count; i++)
        {
            long first = i & -Lanes.Widest;
            Row column = new(_columns[i].Start.From(first), query.Length - first);
            new Row(query.Start.From(first), column.Length).Add(column, -query[i]);
        }

        for (long i = 0; i < _rays.Count; i++)
        {
            query[i] *= _inversePivots[i];
        }

        double rest = (square * unit * unit) - query.Dot(query);
        query[_rays.Count] = Math.Sqrt(Math.Max(rest, 0));
        _excess = Math.Max(-rest, 0);
        run.Charge(_rays.Count * _rays.Count / 2);
        return new Scaling(exponent, Math.Max(length * unit, query.Norm()));
    }

    /// <summary>
    /// Turns the bounds for the embedded points into those for the caller's. The squared distance of any combination
    /// differs between the two by at most the error times its squared mass.
    /// </summary>
    public readonly void Widen(ref Run run, ref ConeCertificate answer)
    {
        double covered = (ConeCertificate.CoveredMass * answer.Mass) + answer.Scaling.Length;
        double upper = (answer.Bounds.Upper * answer.Bounds.Upper) - _excess + (_error * answer.Mass * answer.Mass);
        double lower = (answer.Bounds.Lower * answer.Bounds.Lower) - _excess - (_error * covered * covered);
        double square = (answer.Norm * answer.Norm) - _excess;
        run.Require(
            upper >= 0,
            Status.Indefinite,
            "products",
            "are not those of any query of that length; state any greater error as gram_error"
        );
        answer.Bounds = new Bounds(Math.Sqrt(Math.Max(lower, 0)), Math.Sqrt(Math.Max(upper, 0)));
        answer.Norm = square > _error * answer.Mass * answer.Mass ? Math.Sqrt(square) : 0;
    }

    /// <summary>
    /// Raising the diagonal moves the weights, so it starts from the rounding of the entries' type, or of float32. It
    /// goes on towards the stated error only while some query's products are far from any that a point could have.
    /// </summary>
    private void Embed(ref Run run, in Points gram, in Points products)
    {
        const double Growth = 8;
        Precision precision = Precision.Of(gram.Element, run.Options.GramError);
        CheckedGram checkedGram = new(ref run, gram.Count);

        Row query = run.TakeRow(gram.Count + 1);
        _rays = new Rays(ref run, gram.Count, gram.Count + 1);
        _inversePivots = run.Take<double>(gram.Count);
        _columns = run.TakeRows(gram.Count, gram.Count + 1);
        _leastSquare = precision.LeastNormal;
        double shift = gram.Element == Element.Float64 ? 0 : Precision.SingleRoundoff;
        while (checkedGram.TryEmbed(ref run, gram, precision, shift, mayBeUnshifted: false) && !run.Stopped)
        {
            _error = checkedGram.Error + precision.Hidden + Thresholds.Sum(3 * gram.Count);
            TakeFactor(checkedGram, gram);
            shift = checkedGram.Embedding.Shift;
            if (shift >= precision.Rounding || HoldsAll(ref run, products, shift, query))
            {
                return;
            }

            shift = Math.Min(Growth * shift, precision.Rounding);
        }
    }

    /// <summary>Whether each query's products fit its length, but for rounding. A bad query fails later, alone.</summary>
    private bool HoldsAll(ref Run run, in Points products, double shift, Row query)
    {
        // A query's squared length is below four in its own scaling.
        double mostExcess = 4 * Math.Max(shift, Precision.GramRounding);
        Message unread = default;
        Run trial = run.ForItem(run.Options, run.Arena, unread);
        bool holds = true;
        for (long item = 0; item < products.Count && holds && !trial.Cancelled; item++)
        {
            trial.Restart();
            Read(ref trial, products, item, query);
            holds = trial.Failed || _excess <= mostExcess;
        }

        run.Absorb(trial);
        return holds;
    }

    private void TakeFactor(in CheckedGram checkedGram, in Points gram)
    {
        for (long i = 0; i < gram.Count; i++)
        {
            _rays[i].Clear();
            _rays[i].Prefix(gram.Count).Set(checkedGram.Embedding.Factor[i]);
            Scaling scaling = Scaling.Apply(_rays[i]);
            double length = Math.ScaleB(checkedGram.Gram.Length(i, _error), scaling.Exponent);
            _rays.Note(
                i,
                new Scaling(scaling.Exponent + Math.ILogB(checkedGram.Gram.Unit), Math.Max(scaling.Length, length))
            );
        }

        for (long j = 0; j < gram.Count; j++)
        {
            _inversePivots[j] = _rays[j][j] > 0 ? 1 / _rays[j][j] : 0;
            _columns[j].Clear();
            for (long i = j + 1; i < gram.Count; i++)
            {
                _columns[j][i] = _rays[i][j] * _inversePivots[j];
            }
        }
    }
}
