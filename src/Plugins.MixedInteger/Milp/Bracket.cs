using Bppc.MixedInteger.Links;

namespace Bppc.MixedInteger.Milp;

/// <summary>What is known of the optimum when a model is built.</summary>
/// <param name="Start">The best allocation, if any keeps every limit.</param>
/// <param name="Best">Its value; minus infinity without one.</param>
/// <param name="Bound">A proved limit on the value.</param>
/// <param name="Room">How far apart the two may end.</param>
internal sealed record Bracket(Allocation? Start, double Best, double Bound, double Room)
{
    /// <summary>The size of the values that matter.</summary>
    public double Scale => Math.Max(Size(Best), Size(Bound)) is > 0 and var scale ? scale : 1;

    /// <summary>What all the links that a model treats as silent may be overrated by together.</summary>
    public double Allowance => Math.Max(Room / 4, 1e-9 * Scale);

    private static double Size(double value) => double.IsFinite(value) ? Math.Abs(value) : 0;
}
