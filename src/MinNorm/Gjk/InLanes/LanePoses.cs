using MinNorm.Kernels;
using MinNorm.Records;

namespace MinNorm.Gjk.InLanes;

/// <summary>A <see cref="Pose"/> in each lane.</summary>
internal struct LanePoses
{
    public Vec3Lanes Shift;
    private Vec3Lanes _x;
    private Vec3Lanes _y;
    private Vec3Lanes _z;
    private Lane _stretch;

    public void Read(int lane, in Points view)
    {
        Unsafe.SkipInit(out Pose pose);
        pose.Read(view, 1);
        Vec3Lanes.Put(ref Shift, lane, pose.Shift);
        Vec3Lanes.Put(ref _x, lane, pose.X);
        Vec3Lanes.Put(ref _y, lane, pose.Y);
        Vec3Lanes.Put(ref _z, lane, pose.Z);
        Lanes.Place(ref _stretch, lane) = pose.Stretch;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly Vec3Lanes Move(Vec3Lanes point) =>
        new(_x.Dot(point) + Shift.X, _y.Dot(point) + Shift.Y, _z.Dot(point) + Shift.Z);

    [MethodImpl(AggressiveInlining)]
    public readonly Vec3Lanes Turn(Vec3Lanes direction) =>
        (_x * direction.X).Plus(_y, direction.Y).Plus(_z, direction.Z);

    public readonly Lane Reach(Lane radius) => (radius * _stretch) + Vector.SquareRoot(Shift.Dot(Shift));
}
