namespace MinNorm.Problems.Polyhedra;

/// <summary>
/// A change Δ of the rows' multipliers y that raises the model g · Δ − ‖R Δ‖² / 2 − damping × ‖Δ‖² / 2, where g is each
/// row's shortfall. An inequality's multiplier stays at zero or above.
/// </summary>
internal struct NewtonStep
{
    public readonly Row Change;

    /// <summary>The rows that come first.</summary>
    public readonly long Inequalities;

    private readonly long _rowCount;
    private readonly Rows _triangle;

    /// <summary>
    /// The rows that may change, in the order of the factorisation; their shortfalls in the model, and their step.
    /// </summary>
    private readonly Ptr<long> _members;
    private readonly Row _shortfalls;
    private readonly Row _step;
    private readonly Ptr<bool> _isDependent;
    private Factorisation _factors;

    public NewtonStep(ref Run run, long rowCount, long inequalities, Rows triangle)
    {
        _rowCount = rowCount;
        Inequalities = inequalities;
        _triangle = triangle;
        Change = run.TakeRow(rowCount);
        _members = run.Take<long>(rowCount);
        _shortfalls = run.TakeRow(rowCount);
        _step = run.TakeRow(rowCount);
        _isDependent = run.Take<bool>(rowCount);
        _factors = new Factorisation(ref run, 2 * rowCount);
        _factors.Reserve(ref run, rowCount);
    }

    public readonly long Rank => _factors.Rank;

    public static double Bytes(long rowCount) =>
        Factorisation.Bytes(rowCount, Row.Bytes(2 * rowCount)) + (6 * Row.Bytes(rowCount));

    /// <summary>
    /// Factorises the equalities, the rows with multipliers, and those whose shortfall is above the least. Rows that
    /// depend on earlier ones are left out.
    /// </summary>
    public void Factorise(ref Run run, Row multipliers, Row shortfalls, double least, double damping)
    {
        _factors.Residual.Clear();
        _factors.Reset();
        _isDependent.Fill(0, _rowCount, false);

        // The equalities come first, and the newcomers last, so that it is a newcomer that is left out.
        for (long turn = 0; turn < 2 * _rowCount; turn++)
        {
            long i = _rowCount - 1 - (turn % _rowCount);
            bool isHeld = i >= Inequalities || multipliers[i] > 0;
            if (turn < _rowCount ? isHeld : !isHeld && shortfalls[i] > least)
            {
                Row column = _factors.Next;
                column.Clear();
                column.Prefix(_rowCount).Set(_triangle[i]);
                column[_rowCount + i] = Math.Sqrt(damping);
                _members[Rank] = i;
                _isDependent[i] = !_factors.TryAppend(
                    Constraints.ConstraintNoise / Math.Max(column.Norm(), Thresholds.Underflow),
                    mustDescend: false
                );
                run.Charge(8 * Rank * _rowCount);
            }
        }
    }

    /// <summary>Goes towards the model's top, and drops each inequality whose multiplier runs out on the way.</summary>
    public void Solve(Row multipliers, Row shortfalls)
    {
        Gather(shortfalls);
        long leaving = 0;
        while (leaving >= 0)
        {
            _factors.SolveNormalEquations(_shortfalls, _step);
            leaving = FindLeaving(multipliers, out double share);
            for (long k = 0; k < Rank; k++)
            {
                Change[_members[k]] += share * _step[k];
                _shortfalls[k] *= 1 - share;
            }

            if (leaving >= 0)
            {
                Change[_members[leaving]] = -multipliers[_members[leaving]];
                Remove(leaving);
            }
        }
    }

    /// <summary>
    /// Solves for the factorised rows alone, whatever the signs. Returns how far that moves the point.
    /// </summary>
    public readonly double Correct(Row shortfalls)
    {
        Gather(shortfalls);
        double square = _factors.SolveNormalEquations(_shortfalls, _step);
        for (long k = 0; k < Rank; k++)
        {
            Change[_members[k]] = _step[k];
        }

        return Math.Sqrt(square);
    }

    /// <summary>The greatest shortfall that the change leaves in a row that was left out.</summary>
    public readonly double Neglect(Row multipliers, Row shortfalls)
    {
        _step.Clear();
        for (long i = 0; i < _rowCount; i++)
        {
            _step.Add(_triangle[i], Change[i]);
        }

        double greatest = 0;
        for (long i = 0; i < _rowCount; i++)
        {
            double left = _isDependent[i] ? shortfalls[i] - _step.Dot(_triangle[i]) : 0;
            greatest = Math.Max(greatest, i < Inequalities && multipliers[i] == 0 ? left : Math.Abs(left));
        }

        return greatest;
    }

    private readonly void Gather(Row shortfalls)
    {
        Change.Clear();
        for (long k = 0; k < Rank; k++)
        {
            _shortfalls[k] = shortfalls[_members[k]];
        }
    }

    private readonly long FindLeaving(Row multipliers, out double share)
    {
        long leaving = -1;
        share = 1;
        for (long k = 0; k < Rank; k++)
        {
            double room = Math.Max(multipliers[_members[k]] + Change[_members[k]], 0);
            if (_members[k] < Inequalities && room + (share * _step[k]) < 0)
            {
                share = room / -_step[k];
                leaving = k;
            }
        }

        return leaving;
    }

    private void Remove(long place)
    {
        _factors.Remove(place);
        for (long k = place; k < Rank; k++)
        {
            _members[k] = _members[k + 1];
            _shortfalls[k] = _shortfalls[k + 1];
        }
    }
}
