package dev.engineruntime.spring.internal.endpoint;

import dev.engineruntime.EngineRuntime;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;

/**
 * Says when the reports can be read with no sign-in, and how to close them. Spring Security's rules are the
 * application's code, which a made-up request would run, so what they allow is learned from the first real one.
 */
public final class OpenAccess {

    private static final Logger log = LoggerFactory.getLogger(EngineRuntime.class);
    private static final String REACTIVE_SECURITY = "org.springframework.security.web.server.WebFilterChainProxy";
    private static final String TURN_OFF = "turn them off with management.endpoint.engine.access=none.";
    private static final String ADD_RULE = "require a sign-in for EndpointRequest.to(\"engine\"), or " + TURN_OFF;

    private final ApplicationContext context;
    private final EndpointRules rules;
    private final AtomicBoolean seenAnonymous = new AtomicBoolean();

    public OpenAccess(ApplicationContext context, EndpointRules rules) {
        this.context = context;
        this.rules = rules;
    }

    /** The sentences on who can read the reports, which the startup log prints after the status page's address. */
    public String atStartup() {
        if (hasSpringSecurity()) {
            return "It and the reports need no sign-in unless your Spring Security rules ask for one. To close them, "
                    + ADD_RULE;
        }
        return "Whoever reaches this port can read it and the reports with no sign-in" + whatElseIsOpen()
                + ". To close them, add Spring Security, "
                + (rules.onManagementPort() ? "keep the port private" : "move them to a private management.server.port")
                + ", or " + TURN_OFF;
    }

    void readBy(SecurityContext caller) {
        if (!seenAnonymous.get()
                && EndpointRules.principalOf(caller) == null
                && seenAnonymous.compareAndSet(false, true)
                && hasSpringSecurity()) {
            log.info(
                    "Spring Security has let a caller read the engine's reports with no sign-in. To close them, {}",
                    ADD_RULE);
        }
    }

    private String whatElseIsOpen() {
        return (rules.withheldFrom(SecurityContext.NONE) == null ? ", messages included" : "")
                + (rules.allowCommands() ? ", and can send commands" : "");
    }

    private boolean hasSpringSecurity() {
        ClassLoader loader = context.getClassLoader();
        return context.containsBean("springSecurityFilterChain")
                || (ClassUtils.isPresent(REACTIVE_SECURITY, loader)
                        && BeanFactoryUtils.beanNamesForTypeIncludingAncestors(
                                                context,
                                                ClassUtils.resolveClassName(REACTIVE_SECURITY, loader),
                                                true,
                                                false)
                                        .length
                                > 0);
    }
}
