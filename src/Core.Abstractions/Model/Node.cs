namespace Bppc;

/// <summary>A radio.</summary>
/// <param name="Id">Its name in the user's files.</param>
/// <param name="Position">Where it stands, if that is known.</param>
public sealed record Node(string Id, Position? Position = null);

/// <summary>A place, in metres.</summary>
/// <param name="X">East.</param>
/// <param name="Y">North.</param>
/// <param name="Z">Up.</param>
public readonly record struct Position(double X, double Y, double Z = 0)
{
    /// <summary>The straight distance to another place.</summary>
    public double DistanceTo(Position other) =>
        Math.Sqrt(((X - other.X) * (X - other.X)) + ((Y - other.Y) * (Y - other.Y)) + ((Z - other.Z) * (Z - other.Z)));
}
