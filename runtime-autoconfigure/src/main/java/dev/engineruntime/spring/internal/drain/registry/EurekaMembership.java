package dev.engineruntime.spring.internal.drain.registry;

import static java.util.Objects.requireNonNullElse;

import com.netflix.appinfo.ApplicationInfoManager;
import com.netflix.appinfo.HealthCheckHandler;
import com.netflix.appinfo.InstanceInfo.InstanceStatus;
import com.netflix.discovery.EurekaClientConfig;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.internal.access.PrivateMember;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.cloud.netflix.eureka.CloudEurekaInstanceConfig;
import org.springframework.cloud.netflix.eureka.EurekaInstanceConfigBean;
import org.springframework.cloud.netflix.eureka.serviceregistry.EurekaAutoServiceRegistration;
import org.springframework.cloud.netflix.eureka.serviceregistry.EurekaRegistration;
import org.springframework.context.ApplicationContext;
import org.springframework.context.Lifecycle;

/** Keeps the instance {@code STARTING} in Eureka until the engine is ready, and marks it {@code DOWN} for a drain. */
public final class EurekaMembership extends Membership {

    private static final Logger log = LoggerFactory.getLogger(EurekaMembership.class);

    private final ApplicationContext context;
    private InstanceStatus inService = InstanceStatus.UP;
    private @Nullable InstanceStatus initialStatus;

    public EurekaMembership(ApplicationContext context, HostedEngine engine, EngineKeys keys) {
        super(context, engine, keys, "Eureka");
        this.context = context;
    }

    @Override
    boolean registers() {
        return context.getBeanNamesForType(EurekaAutoServiceRegistration.class).length > 0
                && context.getBean(EurekaClientConfig.class).shouldRegisterWithEureka();
    }

    // An application that sets another initial status marks itself UP when it chooses, so it is left alone.
    @Override
    boolean holdBack() {
        boolean holds = context.getBean(CloudEurekaInstanceConfig.class).getInitialStatus() == InstanceStatus.UP;
        if (holds) {
            keepOut(InstanceStatus.STARTING);
        }
        return holds;
    }

    @Override
    void join() {
        if (initialStatus != null
                && context.getBean(CloudEurekaInstanceConfig.class) instanceof EurekaInstanceConfigBean config) {
            config.setInitialStatus(initialStatus);
            initialStatus = null;
        }
        healthChecks().forEach(Lifecycle::start);
        if (isRegistered() && !publish(inService)) {
            log.warn("Eureka could not be told that this instance is {}. Its client will try again", inService);
        }
    }

    @Override
    boolean leave() {
        if (!isRegistered()) {
            return false;
        }
        inService = registration().getApplicationInfoManager().getInfo().getStatus();
        keepOut(InstanceStatus.DOWN);
        if (!publish(InstanceStatus.DOWN)) {
            throw new IllegalStateException("Eureka could not be told that this instance is DOWN");
        }
        return true;
    }

    // Otherwise the client would go back to UP: from its initial status at a refresh, or from its health check.
    private void keepOut(InstanceStatus status) {
        if (context.getBean(CloudEurekaInstanceConfig.class) instanceof EurekaInstanceConfigBean config) {
            initialStatus = requireNonNullElse(initialStatus, config.getInitialStatus());
            config.setInitialStatus(status);
        }
        healthChecks().forEach(Lifecycle::stop);
    }

    // The client would send the change by itself, but later, and only twice in a short time. So it is sent from here.
    private boolean publish(InstanceStatus status) {
        EurekaRegistration registration = registration();
        ApplicationInfoManager instance = registration.getApplicationInfoManager();
        instance.setInstanceStatus(status);
        // If the call throws, the client has logged the cause.
        return !PrivateMember.EUREKA_REGISTER.exists()
                || Boolean.TRUE.equals(
                        PrivateMember.EUREKA_REGISTER.read(registration.getEurekaClient(), Boolean.class));
    }

    private boolean isRegistered() {
        return context.getBean(EurekaAutoServiceRegistration.class).isRunning();
    }

    private EurekaRegistration registration() {
        return context.getBean(EurekaRegistration.class);
    }

    private Stream<Lifecycle> healthChecks() {
        return context.getBeansOfType(HealthCheckHandler.class).values().stream()
                .filter(Lifecycle.class::isInstance)
                .map(Lifecycle.class::cast);
    }
}
