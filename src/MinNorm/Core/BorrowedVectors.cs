namespace MinNorm.Core;

/// <summary>
/// Lends a result the point and the direction that its caller did not ask for, as later steps read them.
/// </summary>
internal readonly struct BorrowedVectors
{
    private readonly Ptr<double> _point;
    private readonly Ptr<double> _direction;

    public BorrowedVectors(ref Run run, long dimension, ref Result result)
    {
        _point = result.Point;
        _direction = result.Direction;
        result.Point = _point.Exists ? _point : run.Take<double>(dimension);
        result.Direction = _direction.Exists ? _direction : run.Take<double>(dimension);
    }

    public void TakeBack(ref Result result)
    {
        result.Point = _point;
        result.Direction = _direction;
    }
}
