namespace Bppc;

/// <summary>The unit of rates, data and rate objectives.</summary>
public enum RateUnit
{
    /// <summary>Logarithms to base 2.</summary>
    Bit,

    /// <summary>Natural logarithms.</summary>
    Nat,
}

/// <summary>One row of a radio's rate table.</summary>
/// <param name="Sinr">The least SINR that carries the rate, as a linear ratio.</param>
/// <param name="Rate">The rate, in the problem's unit.</param>
public readonly record struct RateStep(double Sinr, double Rate);
