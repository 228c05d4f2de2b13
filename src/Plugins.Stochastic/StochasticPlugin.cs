using Bppc.Stochastic.Search;
using Microsoft.Extensions.DependencyInjection;

namespace Bppc.Stochastic;

/// <summary>Local search, annealing and random pairing.</summary>
public sealed class StochasticPlugin : ISolverPlugin
{
    /// <inheritdoc/>
    public void Register(IServiceCollection services)
    {
        services.AddSingleton<ISolverFactory, SearchFactory>();
        RandomisedSolvers.Register(services);
    }
}
