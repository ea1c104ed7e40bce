package dev.engineruntime.spring.internal.drain.registry;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.spring.internal.context.RuntimeConfiguration;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import org.springframework.cloud.consul.discovery.ConsulDiscoveryProperties;
import org.springframework.cloud.consul.serviceregistry.ConsulAutoServiceRegistration;
import org.springframework.context.ApplicationContext;

/** Registers the service with Consul's agent once the engine is ready, and deregisters it for a drain. */
public final class ConsulMembership extends Membership {

    private final ApplicationContext context;
    private volatile boolean heldBack;

    public ConsulMembership(ApplicationContext context, HostedEngine engine, EngineKeys keys) {
        super(context, engine, keys, "Consul");
        this.context = context;
    }

    // With no web server, Spring Cloud registers nothing.
    @Override
    boolean registers() {
        return context.getBeanNamesForType(ConsulAutoServiceRegistration.class).length > 0
                && RuntimeConfiguration.hasWebServer(context)
                && properties().isRegister()
                && (heldBack || properties().getLifecycle().isEnabled());
    }

    @Override
    boolean holdBack() {
        heldBack = true;
        properties().getLifecycle().setEnabled(false);
        return true;
    }

    @Override
    void join() {
        properties().getLifecycle().setEnabled(true);
        context.getBean(ConsulAutoServiceRegistration.class).start();
    }

    @Override
    boolean leave() {
        ConsulAutoServiceRegistration registration = context.getBean(ConsulAutoServiceRegistration.class);
        boolean registered = registration.isRunning();
        registration.stop();
        return registered;
    }

    private ConsulDiscoveryProperties properties() {
        return context.getBean(ConsulDiscoveryProperties.class);
    }
}
