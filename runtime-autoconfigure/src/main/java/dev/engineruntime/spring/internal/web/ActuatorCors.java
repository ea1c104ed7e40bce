package dev.engineruntime.spring.internal.web;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.actuate.autoconfigure.endpoint.web.CorsEndpointProperties;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.cors.CorsConfiguration;

/** The policy under {@code management.endpoints.web.cors}, which alone says what other sites may do with the engine. */
public final class ActuatorCors {

    public static final String FETCH_SITE = "Sec-Fetch-Site";

    private static final String HEADER_PREFIX = "Access-Control-";

    private final Supplier<CorsEndpointProperties> properties;

    public ActuatorCors(BeanFactory beans) {
        this.properties = SingletonSupplier.of(
                () -> beans.getBeanProvider(CorsEndpointProperties.class).getIfAvailable(CorsEndpointProperties::new));
    }

    public static boolean isCorsHeader(String name) {
        return name.regionMatches(true, 0, HEADER_PREFIX, 0, HEADER_PREFIX.length());
    }

    public @Nullable CorsConfiguration policy() {
        return properties.get().toCorsConfiguration();
    }

    /**
     * Whether a command comes from a site that the policy does not allow, in case a proxy has answered its preflight. It
     * goes by the browser's {@code Sec-Fetch-Site}, because behind a proxy even the status page's origin differs from the
     * server's.
     */
    public boolean isForbiddenSite(@Nullable String fetchSite, @Nullable String origin) {
        if (!"cross-site".equals(fetchSite) && !"same-site".equals(fetchSite)) {
            return false;
        }
        CorsConfiguration policy = policy();
        return policy == null || policy.checkOrigin(origin) == null;
    }
}
