using System.Runtime.InteropServices;

namespace MinNorm.Tests;

public enum Layout
{
    Rows,
    Columns,
    Reversed,
    Unaligned,
    Floats,
    FloatColumns,
}

/// <summary>One hull, or two.</summary>
internal sealed record Case(double[][] P, double[][]? Q = null)
{
    public int Dimension => P[0].Length;

    public double Scale => P.Concat(Q ?? []).Max(Vectors.Norm);

    public Case Map(Func<double[], double[]> move) => new([.. P.Select(move)], Q?.Select(move).ToArray());

    public Solution Solve(SolverOptions? options = null) =>
        Q is null ? Solver.MinNormPoint(P.Set(), options) : Solver.ClosestPair(P.Set(), Q.Set(), options);

    public Verdict Verify(Solution claim) =>
        Q is null ? Verifier.VerifyPoint(claim, P.Set()) : Verifier.VerifyPair(claim, P.Set(), Q.Set());

    public static PointSet Store(double[][] rows, Layout layout)
    {
        int count = rows.Length,
            dimension = rows[0].Length;
        double[] flat = layout is Layout.Columns or Layout.FloatColumns
            ? Vectors.Make(count * dimension, i => rows[i % count][i / count])
            : rows.Flat();
        float[] singles = [.. flat.Select(x => (float)x)];
        return layout switch
        {
            Layout.Columns => new PointSet(flat, 0, count, dimension, 1, count),
            Layout.Reversed => new PointSet(
                Enumerable.Reverse(flat).ToArray(),
                flat.Length - 1,
                count,
                dimension,
                -dimension,
                -1
            ),
            Layout.Unaligned => new PointSet(
                MemoryMarshal.Cast<byte, double>(((byte[])[0, .. MemoryMarshal.AsBytes(flat.AsSpan())]).AsSpan(1)),
                dimension
            ),
            Layout.Floats => new PointSet(singles, dimension),
            Layout.FloatColumns => new PointSet(singles, 0, count, dimension, 1, count),
            _ => new PointSet(flat, dimension),
        };
    }
}
