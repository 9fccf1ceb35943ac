namespace MinNorm.Numerics;

/// <summary>The inner loops of the face factorisation.</summary>
internal static unsafe class Orthogonal
{
    /// <summary>
    /// Removes from a vector its parts along the first orthonormal rows, and adds them to the coefficients.
    /// Four rows go at a time, so each comes from the outer caches once and serves both the product and the update.
    /// The update by one group shares a loop with the products of the next, which hides the latency of their sums.
    /// </summary>
    public static void Project(Rows basis, long rank, Row vector, Ptr<double> coefficients)
    {
        long i = rank & -4;
        Four products = default;
        if (i > 0)
        {
            Sweep<No, Yes>(basis[0].Data, basis.Pitch, vector.Data, ref products);
        }

        for (long group = 0; group < i; group += 4)
        {
            products.A = Keep(products.A, coefficients, group);
            products.B = Keep(products.B, coefficients, group + 1);
            products.C = Keep(products.C, coefficients, group + 2);
            products.D = Keep(products.D, coefficients, group + 3);
            if (group + 4 < i)
            {
                Sweep<Yes, Yes>(basis[group + 4].Data, basis.Pitch, vector.Data, ref products);
            }
            else
            {
                Sweep<Yes, No>(basis[group + 4].Data, basis.Pitch, vector.Data, ref products);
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

    /// <summary>
    /// Adds the given multiples of the four rows before a place to the vector, and then replaces the multiples by the
    /// vector's products with the four rows from that place on.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static void Sweep<TAdds, TMultiplies>(double* rows, long pitch, double* vector, ref Four numbers)
        where TAdds : struct, IFlag
        where TMultiplies : struct, IFlag
    {
        Four sums = default;
        long twice = 2 * pitch;
        double* earlier = rows - (4 * pitch);
        for (double* end = vector + pitch; vector < end; vector += Lanes.Width)
        {
            Lane x = Vector.Load(vector);
            if (TAdds.On)
            {
                x = Lanes.MulAdd(Vector.Load(earlier), numbers.A, x);
                x = Lanes.MulAdd(Vector.Load(earlier + pitch), numbers.B, x);
                x = Lanes.MulAdd(Vector.Load(earlier + twice), numbers.C, x);
                x = Lanes.MulAdd(Vector.Load(earlier + twice + pitch), numbers.D, x);
                x.Store(vector);
                earlier += Lanes.Width;
            }

            if (TMultiplies.On)
            {
                sums.A = Lanes.MulAdd(Vector.Load(rows), x, sums.A);
                sums.B = Lanes.MulAdd(Vector.Load(rows + pitch), x, sums.B);
                sums.C = Lanes.MulAdd(Vector.Load(rows + twice), x, sums.C);
                sums.D = Lanes.MulAdd(Vector.Load(rows + twice + pitch), x, sums.D);
                rows += Lanes.Width;
            }
        }

        numbers = sums;
    }

    /// <summary>Records a product, and returns its negative in every lane.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Lane Keep(Lane partial, Ptr<double> coefficients, long index)
    {
        double sum = Lanes.Sum(partial);
        coefficients[index] += sum;
        return new Lane(-sum);
    }

    private struct Four
    {
        public Lane A;
        public Lane B;
        public Lane C;
        public Lane D;
    }
}
