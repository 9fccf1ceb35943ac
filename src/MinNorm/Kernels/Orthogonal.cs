using MinNorm.Records;

namespace MinNorm.Kernels;

/// <summary>The inner loops of the face factorisation.</summary>
internal static unsafe class Orthogonal
{
    /// <summary>
    /// Removes from a vector its parts along the first orthonormal rows, and adds them to the coefficients.
    /// Four rows go at a time, so each comes from the outer caches once and serves both the product and the update.
    /// </summary>
    public static void Project(Rows basis, long rank, Row vector, Cells<double> coefficients)
    {
        long pitch = basis.Pitch;
        long i = 0;
        double* v = vector.Data;
        for (; i + 4 <= rank; i += 4)
        {
            double* a = basis[i].Data;
            double* b = a + pitch;
            double* c = b + pitch;
            double* d = c + pitch;
            Lane sa = default;
            Lane sb = default;
            Lane sc = default;
            Lane sd = default;
            for (long j = 0; j < pitch; j += Lanes.Width)
            {
                Lane x = Vector.Load(v + j);
                sa = Lanes.MulAdd(Vector.Load(a + j), x, sa);
                sb = Lanes.MulAdd(Vector.Load(b + j), x, sb);
                sc = Lanes.MulAdd(Vector.Load(c + j), x, sc);
                sd = Lanes.MulAdd(Vector.Load(d + j), x, sd);
            }

            sa = Keep(sa, coefficients, i);
            sb = Keep(sb, coefficients, i + 1);
            sc = Keep(sc, coefficients, i + 2);
            sd = Keep(sd, coefficients, i + 3);
            for (long j = 0; j < pitch; j += Lanes.Width)
            {
                Lane x = Lanes.MulAdd(Vector.Load(a + j), sa, Vector.Load(v + j));
                x = Lanes.MulAdd(Vector.Load(b + j), sb, x);
                x = Lanes.MulAdd(Vector.Load(c + j), sc, x);
                Lanes.MulAdd(Vector.Load(d + j), sd, x).Store(v + j);
            }
        }

        // The last few products are independent of each other, so they overlap in the pipeline.
        double first = i < rank ? basis[i].Dot(vector) : 0;
        double second = i + 1 < rank ? basis[i + 1].Dot(vector) : 0;
        double third = i + 2 < rank ? basis[i + 2].Dot(vector) : 0;
        for (; i < rank; i++, first = second, second = third)
        {
            coefficients[i] += first;
            vector.Add(basis[i], -first);
        }
    }

    /// <summary>Records a product, and returns its negative in every lane.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Lane Keep(Lane partial, Cells<double> coefficients, long index)
    {
        double sum = Lanes.Sum(partial);
        coefficients[index] += sum;
        return new Lane(-sum);
    }
}
