namespace MinNorm;

/// <summary>A <see cref="Pose"/> in each lane.</summary>
internal struct Poses
{
    public Triples Shift;
    private Triples _x, _y, _z;
    private Lane _stretch;

    public void Read(int lane, in Points view)
    {
        Unsafe.SkipInit(out Pose pose);
        pose.Read(view, 1);
        Triples.Put(ref Shift, lane, pose.Shift);
        Triples.Put(ref _x, lane, pose.X);
        Triples.Put(ref _y, lane, pose.Y);
        Triples.Put(ref _z, lane, pose.Z);
        Lanes.Place(ref _stretch, lane) = pose.Stretch;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly Triples Move(Triples point) => new(_x.Dot(point) + Shift.X, _y.Dot(point) + Shift.Y, _z.Dot(point) + Shift.Z);

    [MethodImpl(AggressiveInlining)]
    public readonly Triples Turn(Triples direction) => (_x * direction.X).Plus(_y, direction.Y).Plus(_z, direction.Z);

    public readonly Lane Reach(Lane radius) => (radius * _stretch) + Vector.SquareRoot(Shift.Dot(Shift));
}
