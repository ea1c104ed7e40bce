package dev.engineruntime.spring.internal.health;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.EndpointId;
import org.springframework.boot.actuate.endpoint.web.AdditionalPathsMapper;
import org.springframework.boot.actuate.endpoint.web.WebServerNamespace;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.health.actuate.endpoint.HealthEndpointGroup;
import org.springframework.boot.health.actuate.endpoint.HealthEndpointGroups;
import org.springframework.core.env.Environment;

/** The application's health groups, with the engine added to the two probes. */
final class ProbeGroups implements HealthEndpointGroups, AdditionalPathsMapper {

    private final HealthEndpointGroups groups;
    private final Map<String, HealthEndpointGroup> probes = new HashMap<>();

    ProbeGroups(
            HealthEndpointGroups groups,
            boolean joins,
            Environment environment,
            @Nullable ApplicationAvailability availability) {
        this.groups = groups;
        Map.of("liveness", "engineLiveness", "readiness", "engineReadiness").forEach((name, indicator) -> {
            HealthEndpointGroup group = groups.get(name);
            if (group != null) {
                probes.put(
                        name,
                        new ProbeGroup(
                                group,
                                groups.getPrimary(),
                                joins ? indicator : null,
                                ProbeGroup.Choices.read(environment, name),
                                availability));
            }
        });
    }

    @Override
    public HealthEndpointGroup getPrimary() {
        return groups.getPrimary();
    }

    @Override
    public Set<String> getNames() {
        return groups.getNames();
    }

    @Override
    public @Nullable HealthEndpointGroup get(String name) {
        HealthEndpointGroup probe = probes.get(name);
        return probe != null ? probe : groups.get(name);
    }

    @Override
    public @Nullable List<String> getAdditionalPaths(EndpointId endpointId, WebServerNamespace namespace) {
        return groups instanceof AdditionalPathsMapper mapper ? mapper.getAdditionalPaths(endpointId, namespace) : null;
    }
}
