package dev.engineruntime.spring.internal.endpoint;

import dev.engineruntime.EngineRuntime;
import dev.engineruntime.internal.text.Spelling;
import java.security.Principal;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.actuate.autoconfigure.endpoint.PropertiesEndpointAccessResolver;
import org.springframework.boot.actuate.autoconfigure.web.server.ManagementPortType;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.EndpointId;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;

/** Who may see messages, and whether commands are on. */
public final class EndpointRules {

    public static final EndpointId ID = EndpointId.of("engine");

    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);
    private static final String INCLUDE = "management.endpoints.web.exposure.include";
    private static final String HOW_TO_REVEAL =
            "Hidden: sign in, use a management port, or set engine.web.show-messages=true";
    private static final String TURNED_OFF = "Hidden by engine.web.show-messages=false";

    private final @Nullable Boolean showMessages;
    private final boolean allowCommands;
    private final boolean included;
    private final boolean leftOut;
    private final boolean onManagementPort;

    /** Commands stay off on a web stack, such as Jersey, where no filter of ours guards them. */
    EndpointRules(Environment environment, @Nullable Boolean showMessages, boolean guarded) {
        Binder binder = Binder.get(environment);
        List<String> include = include(binder);
        this.showMessages = showMessages;
        this.included = include.contains("*") || isExposedByName(environment);
        this.leftOut = !include.isEmpty() && !included;
        this.onManagementPort = ManagementPortType.get(environment) == ManagementPortType.DIFFERENT;
        this.allowCommands = guarded
                && binder.bind("management.endpoint.engine.access", Access.class)
                                .orElse(null)
                        == Access.UNRESTRICTED
                && new PropertiesEndpointAccessResolver(environment).accessFor(ID, Access.READ_ONLY)
                        == Access.UNRESTRICTED;
    }

    /** Whether the user has written {@code engine} among the exposed endpoints. A {@code *} does not count: it may have been written before the starter was added. */
    public static boolean isExposedByName(Environment environment) {
        return include(Binder.get(environment)).stream()
                .anyMatch(name -> Spelling.relaxed(name).equals("engine"));
    }

    private static List<String> include(Binder binder) {
        return binder.bind(INCLUDE, Bindable.listOf(String.class)).orElseGet(List::of);
    }

    /** The routes that the endpoint has operations for. */
    public List<EngineRoute> routes() {
        return EngineRoute.ALL.stream()
                .filter(route -> allowCommands || !route.isCommand())
                .toList();
    }

    boolean onManagementPort() {
        return onManagementPort;
    }

    public boolean allowCommands() {
        return allowCommands;
    }

    /** What stands in for messages, or {@code null} where the caller may see them. */
    @Nullable
    String withheldFrom(SecurityContext caller) {
        return withheld(included || onManagementPort || principalOf(caller) != null);
    }

    @Nullable
    String withheld(boolean trusted) {
        if (showMessages != null) {
            return showMessages ? null : TURNED_OFF;
        }
        return trusted ? null : HOW_TO_REVEAL;
    }

    // On WebFlux, Actuator passes Spring Security's anonymous token on as a principal.
    static @Nullable String principalOf(SecurityContext caller) {
        Principal principal = caller.getPrincipal();
        return principal == null || principal.getClass().getSimpleName().equals("AnonymousAuthenticationToken")
                ? null
                : principal.getName();
    }

    void explainIfLeftOut() {
        if (leftOut) {
            log.info("The engine's reports are not served over HTTP. To serve them, add 'engine' to {}.", INCLUDE);
        }
    }
}
