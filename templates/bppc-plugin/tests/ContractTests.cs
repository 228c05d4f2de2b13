using Bppc.Contracts;
using Xunit;

namespace MyNamespace.Tests;

public class ContractTests
{
    public static TheoryData<string> Contracts => [.. ContractSuite.Names];

    [Theory]
    [MemberData(nameof(Contracts))]
    public void Keeps(string contract) => ContractSuite.Verify(new Plugin(), new() { Contracts = [contract] });
}
