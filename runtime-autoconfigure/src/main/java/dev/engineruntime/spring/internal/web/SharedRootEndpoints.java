package dev.engineruntime.spring.internal.web;

import dev.engineruntime.spring.internal.endpoint.EndpointRules;
import dev.engineruntime.spring.internal.endpoint.EngineRoute;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.actuate.autoconfigure.web.server.ManagementPortType;
import org.springframework.boot.actuate.endpoint.EndpointId;
import org.springframework.boot.actuate.endpoint.EndpointsSupplier;
import org.springframework.boot.actuate.endpoint.ExposableEndpoint;
import org.springframework.boot.actuate.endpoint.web.PathMappedEndpoints;
import org.springframework.core.env.Environment;

/**
 * Actuator's paths where its base path is the application's root, and the user has not asked for the engine's endpoint.
 * Spring Security's {@code EndpointRequest} reads these. With all of {@code /engine} among them, a rule that opens
 * Actuator would also open the application's own routes there.
 */
public final class SharedRootEndpoints extends PathMappedEndpoints {

    private volatile @Nullable List<EngineRoute> served;

    private SharedRootEndpoints(EndpointsSupplier<ExposableEndpoint<?>> endpoints) {
        super("", endpoints);
    }

    void serve(List<EngineRoute> routes) {
        served = routes;
    }

    @Override
    public @Nullable String getPath(EndpointId id) {
        String path = super.getPath(id);
        List<EngineRoute> routes = served;
        if (routes == null || !id.equals(EndpointRules.ID)) {
            return path;
        }
        return routes.isEmpty()
                ? null
                : routes.stream()
                        .map(EngineRoute::name)
                        .distinct()
                        .collect(Collectors.joining("|", path + "/{name:", "}"));
    }

    @Override
    public Collection<String> getAllPaths() {
        return stream()
                .map(endpoint -> getPath(((ExposableEndpoint<?>) endpoint).getEndpointId()))
                .filter(Objects::nonNull)
                .toList();
    }

    /** Puts these in place of Boot's. */
    public static final class Installer implements BeanPostProcessor {

        private final Environment environment;

        public Installer(Environment environment) {
            this.environment = environment;
        }

        @Override
        public Object postProcessAfterInitialization(Object bean, String beanName) {
            if (bean.getClass() == PathMappedEndpoints.class
                    && bean instanceof PathMappedEndpoints endpoints
                    && endpoints.getBasePath().isEmpty()
                    && ManagementPortType.get(environment) == ManagementPortType.SAME
                    && !EndpointRules.isExposedByName(environment)) {
                return new SharedRootEndpoints(() -> endpoints.stream()
                        .<ExposableEndpoint<?>>map(endpoint -> (ExposableEndpoint<?>) endpoint)
                        .toList());
            }
            return bean;
        }
    }
}
