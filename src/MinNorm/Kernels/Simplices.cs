namespace MinNorm;

/// <summary>In each lane, a corner of P − Q with its point of P and its rows; or all bits set, which is NaN, for none.</summary>
internal struct Vertex
{
    public Triples Point, P;
    public Lane Rows;

    public readonly Lane Exists
    {
        [MethodImpl(AggressiveInlining)]
        get => Vector.Equals<double>(Point.X, Point.X);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly Lane Is(in Vertex other) => Vector.Equals(Rows.As<double, long>(), other.Rows.As<double, long>()).As<long, double>();

    /// <summary>Takes another's place where the mask is set.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Take(Lane mask, in Vertex other)
    {
        Point = Triples.Select(mask, other.Point, Point);
        P = Triples.Select(mask, other.P, P);
        Rows = Vector.ConditionalSelect(mask, other.Rows, Rows);
    }

    /// <summary>Becomes another, or none where the mask is set.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Set(in Vertex other, Lane none) =>
        (Point, P, Rows) = (new Triples(other.Point.X | none, other.Point.Y | none, other.Point.Z | none), other.P, other.Rows | none);
}

/// <summary>One simplex per lane, newest corner first. Its step is that of <see cref="Simplex"/>, with masks for branches.</summary>
internal struct Simplices
{
    public Vertex A, B, C, D;

    /// <summary>A positive multiple of the shortest point; zero if the origin is inside.</summary>
    public Triples Direction;

    public void Start(in Vertex corner)
    {
        A.Set(corner, default);
        B.Set(corner, Lane.AllBitsSet);
        C.Set(corner, Lane.AllBitsSet);
        D.Set(corner, Lane.AllBitsSet);
        Direction = corner.Point;
    }

    /// <summary>Adds a corner in the active lanes, and keeps the corners that support the new shortest point.</summary>
    public void Insert(in Vertex corner, Lane active)
    {
        Triples a = corner.Point, e0 = a - A.Point, e1 = a - B.Point, e2 = a - C.Point, c0 = e0.Cross(a), c1 = e1.Cross(a), c2 = e2.Cross(a);
        Lane face0 = Test(a, e0, e1, e2, c0, c1, out Lane s0, out Lane t0, out Lane inside0);
        Lane face1 = Test(a, e1, e2, e0, c1, c2, out Lane s1, out Lane t1, out Lane inside1);
        Lane face2 = Test(a, e2, e0, e1, c2, c0, out Lane s2, out Lane t2, out Lane inside2);
        Lane edge0 = Vector.AndNot(Positive(a.Dot(e0)), t0 | s2), edge1 = Vector.AndNot(Positive(a.Dot(e1)), t1 | s0);
        Lane encloses = inside0 & inside1 & inside2 & active, isFace = face0 | face1 | face2 | encloses;
        Lane isMore = isFace | edge0 | edge1 | Vector.AndNot(Positive(a.Dot(e2)), t2 | s1);
        Lane fromA = Vector.ConditionalSelect(isFace, face0 | encloses, edge0), fromB = Vector.ConditionalSelect(isFace, face1, edge1);

        Vertex first = C, second = A;
        first.Take(fromB, B);
        first.Take(fromA, A);
        first.Set(first, ~isMore);
        second.Take(fromB, C);
        second.Take(fromA, B);
        second.Set(second, ~isFace);
        D.Take(encloses, C);
        C.Take(active, second);
        B.Take(active, first);
        A.Take(active, corner);

        Triples edge = a - first.Point, normal = edge.Cross(a - second.Point);
        Lane sign = Vector.AndNot((a.Dot(normal) & new Lane(-0.0)) | Lane.One, encloses);
        Direction = Triples.Select(active, Triples.Select(isFace, normal * sign, Triples.Select(isMore, edge.Cross(a).Cross(edge), a)), Direction);
    }

    /// <summary>The weights of the corners after the newest, which has what they leave.</summary>
    public readonly Triples Weights()
    {
        Triples a = A.Point, e = a - B.Point, f = a - C.Point, normal = e.Cross(f), across = Triples.Select(D.Exists, a - D.Point, normal);
        Lane inverse = Lane.One / Vector.ConditionalSelect(C.Exists, normal.Dot(across), e.Dot(e));
        Lane second = Vector.ConditionalSelect(C.Exists, a.Cross(f).Dot(across), a.Dot(e));
        return new Triples(
            Vector.MaxNative(second * inverse, default) & B.Exists,
            Vector.MaxNative(e.Cross(a).Dot(across) * inverse, default) & C.Exists,
            Vector.MaxNative(a.Dot(normal) * inverse, default) & D.Exists);
    }

    [MethodImpl(AggressiveInlining)]
    private static Lane Positive(Lane value) => Vector.GreaterThan<double>(value, default);

    /// <summary>Whether the face on the edges e and f holds the shortest point; g is the third edge.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Lane Test(Triples a, Triples e, Triples f, Triples g, Triples eAcross, Triples fAcross, out Lane s, out Lane t, out Lane inside)
    {
        Triples normal = e.Cross(f);
        (s, t, inside) = (Vector.LessThan<double>(fAcross.Dot(normal), default), Positive(eAcross.Dot(normal)), Positive(a.Dot(normal) * g.Dot(normal)));
        return Vector.AndNot(s & t, inside);
    }
}
