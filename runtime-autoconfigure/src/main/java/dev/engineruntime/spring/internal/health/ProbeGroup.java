package dev.engineruntime.spring.internal.health;

import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.availability.LivenessState;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.health.actuate.endpoint.AdditionalHealthEndpointPath;
import org.springframework.boot.health.actuate.endpoint.HealthEndpointGroup;
import org.springframework.boot.health.actuate.endpoint.HttpCodeStatusMapper;
import org.springframework.boot.health.actuate.endpoint.StatusAggregator;
import org.springframework.boot.health.autoconfigure.actuate.endpoint.HealthEndpointProperties;
import org.springframework.core.env.Environment;

/** The liveness or readiness group, with the engine's indicator as one more member. */
final class ProbeGroup implements HealthEndpointGroup {

    private final HealthEndpointGroup group;
    private final @Nullable HealthEndpointGroup decidesDetails;
    private final @Nullable String indicator;
    private final @Nullable ApplicationAvailability availability;
    private final boolean listsModules;

    ProbeGroup(
            HealthEndpointGroup group,
            HealthEndpointGroup primary,
            @Nullable String indicator,
            Choices choices,
            @Nullable ApplicationAvailability availability) {
        this.group = group;
        this.indicator = indicator == null || choices.exclude().contains(indicator) ? null : indicator;
        this.availability = availability;
        // Then it has every other contributor too, whose details must not show unasked.
        boolean hasEveryModule = group.isMember(ModulesHealthContributor.PREFIX + "*");
        this.listsModules = hasEveryModule
                || choices.include().stream().anyMatch(name -> name.startsWith(ModulesHealthContributor.PREFIX));
        if (this.indicator == null || choices.decideDetails() || hasEveryModule) {
            // Boot's automatic groups never show details, not even where show-details says so for all.
            this.decidesDetails = choices.configuresGroup() || this.indicator == null ? group : primary;
        } else {
            this.decidesDetails = null;
        }
    }

    @Override
    public boolean isMember(String name) {
        if (name.equals(indicator)) {
            return true;
        }
        if (!listsModules && name.startsWith(ModulesHealthContributor.PREFIX)) {
            ModulesHealthContributor.listNoFurther();
            return false;
        }
        return group.isMember(name) && !isUnpublishedLiveness(name);
    }

    // Boot reads its liveness state as broken until the refresh ends, which would get a slow start killed.
    private boolean isUnpublishedLiveness(String name) {
        return indicator != null
                && availability != null
                && name.equals("livenessState")
                && availability.getState(LivenessState.class) == null;
    }

    @Override
    public boolean showComponents(SecurityContext securityContext) {
        return decidesDetails == null || decidesDetails.showComponents(securityContext);
    }

    @Override
    public boolean showDetails(SecurityContext securityContext) {
        return decidesDetails == null || decidesDetails.showDetails(securityContext);
    }

    @Override
    public StatusAggregator getStatusAggregator() {
        return group.getStatusAggregator();
    }

    @Override
    public HttpCodeStatusMapper getHttpCodeStatusMapper() {
        return group.getHttpCodeStatusMapper();
    }

    @Override
    public @Nullable AdditionalHealthEndpointPath getAdditionalPath() {
        return group.getAdditionalPath();
    }

    /** What the user has said about a group. */
    record Choices(Set<String> include, Set<String> exclude, boolean configuresGroup, boolean setsShow) {

        static Choices read(Environment environment, String name) {
            Binder binder = Binder.get(environment);
            String all = "management.endpoint.health";
            String own = all + ".group." + name;
            return new Choices(
                    names(binder, own + ".include"),
                    names(binder, own + ".exclude"),
                    binder.bind(own, HealthEndpointProperties.Group.class).isBound(),
                    setsShow(binder, all) || setsShow(binder, own));
        }

        private static Set<String> names(Binder binder, String key) {
            return binder.bind(key, Bindable.setOf(String.class)).orElseGet(Set::of);
        }

        private static boolean setsShow(Binder binder, String prefix) {
            return binder.bind(prefix + ".show-details", String.class).isBound()
                    || binder.bind(prefix + ".show-components", String.class).isBound();
        }

        boolean decideDetails() {
            return setsShow || !include.isEmpty() || !exclude.isEmpty();
        }
    }
}
