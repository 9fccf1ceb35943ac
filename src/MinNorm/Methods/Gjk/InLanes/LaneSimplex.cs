namespace MinNorm.Methods.Gjk.InLanes;

/// <summary>
/// In each lane, a vertex of P − Q with its point of P and its rows; or all bits set, which is NaN, for none.
/// </summary>
internal struct LaneVertex
{
    public const int Fields = 7;

    public Vec3Lanes Point;
    public Vec3Lanes P;
    public Lane Rows;

    [System.Diagnostics.CodeAnalysis.UnscopedRef]
    public ref Lane this[int field] => ref Unsafe.Add(ref Unsafe.As<LaneVertex, Lane>(ref this), field);

    public readonly Lane Exists
    {
        [MethodImpl(AggressiveInlining)]
        get => Vector.Equals<double>(Point.X, Point.X);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly Lane Is(in LaneVertex other) =>
        Vector.Equals(Rows.As<double, long>(), other.Rows.As<double, long>()).As<long, double>();
}

/// <summary>
/// One simplex per lane, newest vertex first. Its step is the one derived in <see cref="Simplex"/>, with masks for
/// branches.
/// </summary>
internal struct LaneSimplex
{
    public LaneVertex A;
    public LaneVertex B;
    public LaneVertex C;
    public LaneVertex D;

    /// <summary>A positive multiple of the shortest point; zero if the origin is inside.</summary>
    public Vec3Lanes Direction;

    public void Start(ref LaneVertex vertex)
    {
        for (int field = 0; field < LaneVertex.Fields; field++)
        {
            A[field] = vertex[field];
            B[field] = Lane.AllBitsSet;
            C[field] = Lane.AllBitsSet;
            D[field] = Lane.AllBitsSet;
        }

        Direction = vertex.Point;
    }

    /// <summary>The first step, which has one edge to test.</summary>
    public void InsertSecond(ref LaneVertex vertex, Lane active)
    {
        Lane noEdge = ~(Positive(vertex.Point.Dot(vertex.Point - A.Point)) & active);
        for (int field = 0; field < LaneVertex.Fields; field++)
        {
            B[field] = A[field] | noEdge;
            A[field] = Lanes.Select(active, vertex[field], A[field]);
        }

        Vec3Lanes edge = A.Point - B.Point;
        Direction = Vec3Lanes.Select(noEdge, A.Point, edge.Cross(A.Point).Cross(edge));
    }

    /// <summary>
    /// Adds a vertex in the active lanes, and keeps the vertices that support the new shortest point.
    /// </summary>
    public void Insert(ref LaneVertex vertex, Lane active)
    {
        Vec3Lanes a = vertex.Point;
        Vec3Lanes e0 = a - A.Point;
        Vec3Lanes e1 = a - B.Point;
        Vec3Lanes e2 = a - C.Point;
        Vec3Lanes c0 = e0.Cross(a);
        Vec3Lanes c1 = e1.Cross(a);
        Vec3Lanes c2 = e2.Cross(a);
        Lane face0 = Test(a, e0, e1, e2, c0, c1, out Lane s0, out Lane t0, out Lane inside0);
        Lane face1 = Test(a, e1, e2, e0, c1, c2, out Lane s1, out Lane t1, out Lane inside1);
        Lane face2 = Test(a, e2, e0, e1, c2, c0, out Lane s2, out Lane t2, out Lane inside2);
        Lane edge0 = Vector.AndNot(Positive(a.Dot(e0)), t0 | s2);
        Lane edge1 = Vector.AndNot(Positive(a.Dot(e1)), t1 | s0);
        Lane encloses = inside0 & inside1 & inside2 & active;
        Lane isFace = face0 | face1 | face2 | encloses;
        Lane isMore = isFace | edge0 | edge1 | Vector.AndNot(Positive(a.Dot(e2)), t2 | s1);
        Lane fromA = Lanes.Select(isFace, face0 | encloses, edge0);
        Lane fromB = Lanes.Select(isFace, face1, edge1);

        // The new vertex comes first, and those that stay follow it, one field at a time.
        Lane noSecond = ~isMore;
        Lane noThird = ~isFace;
        for (int field = 0; field < LaneVertex.Fields; field++)
        {
            ref Lane first = ref A[field];
            ref Lane second = ref B[field];
            ref Lane third = ref C[field];
            Lane one = first;
            Lane two = second;
            Lane three = third;
            D[field] = Lanes.Select(encloses, three, D[field]);
            third = Lanes.Select(active, Lanes.Select(fromA, two, Lanes.Select(fromB, three, one)) | noThird, three);
            second = Lanes.Select(active, Lanes.Select(fromA, one, Lanes.Select(fromB, two, three)) | noSecond, two);
            first = Lanes.Select(active, vertex[field], one);
        }

        FindDirection();
    }

    /// <summary>The weights of the vertices after the newest, which has what they leave.</summary>
    public readonly Vec3Lanes Weights()
    {
        Vec3Lanes a = A.Point;
        Vec3Lanes e = a - B.Point;
        Vec3Lanes f = a - C.Point;
        Vec3Lanes normal = e.Cross(f);
        Vec3Lanes across = Vec3Lanes.Select(D.Exists, a - D.Point, normal);
        Lane inverse = Lane.One / Lanes.Select(C.Exists, normal.Dot(across), e.Dot(e));
        Lane second = Lanes.Select(C.Exists, a.Cross(f).Dot(across), a.Dot(e));
        return new Vec3Lanes(
            Vector.MaxNative(second * inverse, default) & B.Exists,
            Vector.MaxNative(e.Cross(a).Dot(across) * inverse, default) & C.Exists,
            Vector.MaxNative(a.Dot(normal) * inverse, default) & D.Exists
        );
    }

    [MethodImpl(NoInlining)]
    private void FindDirection()
    {
        Vec3Lanes a = A.Point;
        Vec3Lanes edge = a - B.Point;
        Vec3Lanes normal = edge.Cross(a - C.Point);
        Lane sign = Vector.AndNot((a.Dot(normal) & new Lane(-0.0)) | Lane.One, D.Exists);
        Direction = Vec3Lanes.Select(C.Exists, normal * sign, Vec3Lanes.Select(B.Exists, edge.Cross(a).Cross(edge), a));
    }

    [MethodImpl(AggressiveInlining)]
    private static Lane Positive(Lane value) => Vector.GreaterThan<double>(value, default);

    /// <summary>Whether the face on the edges e and f holds the shortest point; g is the third edge.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Lane Test(
        Vec3Lanes a,
        Vec3Lanes e,
        Vec3Lanes f,
        Vec3Lanes g,
        Vec3Lanes eAcross,
        Vec3Lanes fAcross,
        out Lane s,
        out Lane t,
        out Lane inside
    )
    {
        Vec3Lanes normal = e.Cross(f);
        s = Vector.LessThan<double>(fAcross.Dot(normal), default);
        t = Positive(eAcross.Dot(normal));
        inside = Positive(a.Dot(normal) * g.Dot(normal));
        return Vector.AndNot(s & t, inside);
    }
}
