using Microsoft.Extensions.DependencyInjection;

namespace Bppc.Stochastic;

/// <summary>Local search, annealing and random pairing.</summary>
public sealed class StochasticPlugin : ISolverPlugin
{
    /// <inheritdoc/>
    public void Register(IServiceCollection services)
    {
        RandomisedSolvers.Register(services);
    }
}
