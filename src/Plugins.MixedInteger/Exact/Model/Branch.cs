namespace Bppc.MixedInteger.Exact;

/// <summary>What a cell is split on.</summary>
internal enum BranchKind
{
    /// <summary>The cell is finished with, and its bound stands.</summary>
    None,
    Sinr,
    Power,
    Tap,
}

/// <summary>A split of one link's range into a part up to <paramref name="Below"/> and a part from <paramref name="Above"/> on.</summary>
internal readonly record struct Branch(BranchKind Kind, int Link, double Below, double Above)
{
    public static Branch None => default;

    /// <summary>Either the link cancels this one, or it cancels a later one or none.</summary>
    public static Branch OnTap(int link, int tap) => new(BranchKind.Tap, link, tap, tap);

    /// <summary>Makes two copies of a cell into its halves.</summary>
    public unsafe void Apply(Cell lower, Cell upper)
    {
        switch (Kind)
        {
            case BranchKind.Sinr:
                (lower.MostSinr[Link], upper.LeastSinr[Link]) = (Below, Above);
                break;
            case BranchKind.Power:
                (lower.MostPower[Link], upper.LeastPower[Link]) = (Below, Above);
                break;
            default:
                (lower.Taps[Link], upper.Taps[Link]) = (Cell.OpenFrom((int)Above + 1), (int)Above);
                break;
        }
    }
}
