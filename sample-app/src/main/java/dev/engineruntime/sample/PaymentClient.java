package dev.engineruntime.sample;

import dev.engineruntime.CheckedModule;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.ModuleHealth;
import java.io.IOException;
import java.util.UUID;
import org.springframework.stereotype.Component;

/** An optional module with a check. While it is down, customers get an invoice, and the probes stay green. */
@Component
class PaymentClient implements CheckedModule {

    private final PaymentProvider provider;

    PaymentClient(PaymentProvider provider) {
        this.provider = provider;
    }

    @Override
    public void start(ModuleContext context) throws IOException, InterruptedException {
        provider.connect();
    }

    @Override
    public ModuleHealth check() {
        return provider.isConnected()
                ? ModuleHealth.up()
                : ModuleHealth.broken("The connection to the payment provider is lost");
    }

    @Override
    public void stop(ModuleContext context) throws InterruptedException {
        provider.disconnect();
    }

    /** Says whether the payment was taken. */
    boolean charge(UUID order, long cents) {
        return provider.charge(order, cents);
    }
}
