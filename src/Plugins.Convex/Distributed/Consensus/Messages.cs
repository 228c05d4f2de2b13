namespace Bppc.Convex.Distributed;

/// <summary>What a link sends to one that interferes with it.</summary>
/// <param name="Copy">Its copy of the log of that interference.</param>
/// <param name="Dual">The multiplier that ties the copy to the truth.</param>
/// <param name="Curvature">The second derivative of its own cost in the copy.</param>
internal readonly record struct Demand(double Copy, double Dual, double Curvature);

/// <summary>The rho that a link sets for the copies of its power. With a slope of 0 it is the paper's fixed one.</summary>
internal readonly record struct PenaltyRule(double Base, double Slope)
{
    public double At(double curvature) => Base + (Slope * curvature);
}

/// <summary>A link's weight under the tightened bound on its rate, and how far that is from the one before.</summary>
internal readonly record struct Tightening(double Weight, double Change);
