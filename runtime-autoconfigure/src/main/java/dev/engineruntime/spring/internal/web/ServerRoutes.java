package dev.engineruntime.spring.internal.web;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.spring.internal.endpoint.EndpointRules;
import dev.engineruntime.spring.internal.endpoint.EngineRoute;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.actuate.endpoint.web.PathMappedEndpoints;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.health.actuate.endpoint.HealthEndpointGroups;
import org.springframework.boot.health.registry.HealthContributorRegistry;
import org.springframework.boot.health.registry.ReactiveHealthContributorRegistry;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.event.SmartApplicationListener;

/** Settles who owns which path on one server: before the server opens, and again when routes may have changed. */
public final class ServerRoutes implements SmartInitializingSingleton, SmartApplicationListener {

    private static final String CLOUD_REFRESH =
            "org.springframework.cloud.context.scope.refresh.RefreshScopeRefreshedEvent";

    private final ApplicationContext context;
    private final WebStack stack;
    private final boolean servesActuator;
    private @Nullable Settings settings;
    private List<String> declared = List.of();
    private List<String> gateway = List.of();
    private @Nullable List<EngineRoute> narrowed;
    private volatile @Nullable RouteTable table;
    private volatile @Nullable String settledPrefix;

    public ServerRoutes(ApplicationContext context, WebStack stack, boolean servesActuator) {
        this.context = context;
        this.stack = stack;
        this.servesActuator = servesActuator;
    }

    public RouteTable table() {
        if (table == null) {
            read();
        }
        return requireNonNull(table);
    }

    public String prefix() {
        String settled = settledPrefix;
        return settled != null ? settled : stack.prefix();
    }

    @Override
    public void afterSingletonsInstantiated() {
        read();
    }

    // Runners may have registered mappings, and Spring Cloud's refresh rebuilds a gateway's router function.
    @Override
    public boolean supportsEventType(Class<? extends ApplicationEvent> type) {
        return type == ApplicationReadyEvent.class || type.getName().equals(CLOUD_REFRESH);
    }

    @Override
    public void onApplicationEvent(ApplicationEvent event) {
        read();
    }

    /** Takes the patterns of a gateway, whose routes arrive in their own time. */
    public synchronized void gatewayDeclares(List<String> patterns) {
        gateway = patterns;
        if (settings != null) {
            settle(settings);
        }
    }

    /** For a short path that something in the application has answered in Actuator's place. */
    public synchronized void diverted(String path, String target) {
        requireNonNull(settings).notices().diverted(path, target);
    }

    private synchronized void read() {
        if (settings == null) {
            PathMappedEndpoints endpoints =
                    context.getBeanProvider(PathMappedEndpoints.class).getIfAvailable();
            String prefix = stack.prefix();
            settledPrefix = prefix;
            EnginePaths paths = EnginePaths.of(context, endpoints, prefix, servesActuator);
            if (paths.engine() != null) {
                stack.matchPathFirst(paths.engine().substring(prefix.length()));
            }
            settings = new Settings(
                    paths,
                    endpoints instanceof SharedRootEndpoints shared && paths.engine() != null ? shared : null,
                    new RouteNotices(context, paths, stack.contextPath()));
        }
        if (servesActuator) {
            try {
                declared = declaredOn(settings.paths());
                settings.notices().unreadable(null);
            } catch (RuntimeException broken) {
                // A lazy or refreshed bean cannot be made. That is the application's fault to meet, so it is only a
                // warning here.
                settings.notices().unreadable(broken);
            }
        }
        settle(settings);
    }

    private void settle(Settings known) {
        EnginePaths paths = known.paths();
        Claims claims = new Claims(
                paths.roots(),
                Stream.concat(declared.stream(), gateway.stream()).toList());
        if (known.shared() != null) {
            narrow(known.shared(), requireNonNull(paths.engine()), claims);
        }
        RouteTable settled = new RouteTable(paths, claims, narrowed);
        table = settled;
        if (servesActuator) {
            known.notices().explain(settled, claims, narrowed);
        }
    }

    // A name is never taken back, because Spring Security keeps the paths that it has first seen.
    private void narrow(SharedRootEndpoints shared, String root, Claims claims) {
        Set<String> taken = EngineRoute.ALL.stream()
                .filter(route -> claims.touch(root + route.template()))
                .map(EngineRoute::name)
                .collect(Collectors.toSet());
        List<EngineRoute> kept = (narrowed == null
                        ? context.getBean(EndpointRules.class).routes()
                        : narrowed)
                .stream().filter(route -> !taken.contains(route.name())).toList();
        if (!kept.equals(narrowed)) {
            stack.narrow(root.substring(stack.prefix().length()), kept);
            shared.serve(kept);
            narrowed = kept;
        }
    }

    private List<String> declaredOn(EnginePaths paths) {
        List<String> patterns = new ArrayList<>(stack.patterns().toList());
        for (String root : paths.otherEndpoints()) {
            patterns.add(root + "/**");
        }
        List<String> readable = new ArrayList<>();
        for (String root : new LinkedHashSet<>(Arrays.asList(paths.shortEngine(), paths.engine()))) {
            for (EngineRoute route : EngineRoute.ALL) {
                if (root != null && !route.isCommand()) {
                    readable.add(root + route.template());
                }
            }
        }
        for (ShortProbe probe : paths.shortProbes() == null ? new ShortProbe[0] : ShortProbe.values()) {
            readable.add(paths.shortProbes() + "/" + probe.segment);
            if (paths.health() != null && isHealthName(probe.segment)) {
                patterns.add(paths.health() + "/" + probe.segment);
            }
        }
        patterns.addAll(StaticFiles.at(readable, stack.resourceLocations()));
        return patterns;
    }

    // The health endpoint serves each group and each contributor under its name.
    private boolean isHealthName(String name) {
        return context.getBeanProvider(HealthEndpointGroups.class).stream().anyMatch(all -> all.get(name) != null)
                || context.getBeanProvider(HealthContributorRegistry.class).stream()
                        .anyMatch(all -> all.getContributor(name) != null)
                || context.getBeanProvider(ReactiveHealthContributorRegistry.class).stream()
                        .anyMatch(all -> all.getContributor(name) != null);
    }

    private record Settings(EnginePaths paths, @Nullable SharedRootEndpoints shared, RouteNotices notices) {}
}
