package dev.engineruntime.sample.demo;

import dev.engineruntime.sample.Accounting;
import dev.engineruntime.sample.CustomerOrder;
import dev.engineruntime.sample.PaymentProvider;
import dev.engineruntime.sample.Warehouse;
import dev.engineruntime.sample.Wholesaler;
import java.io.IOException;
import java.net.ConnectException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import javax.sql.DataSource;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.actuate.audit.AuditEventRepository;
import org.springframework.boot.actuate.audit.InMemoryAuditEventRepository;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Primary;
import org.springframework.context.annotation.Profile;
import org.springframework.jdbc.datasource.DelegatingDataSource;

/** Puts the faults into the warehouse, the payment provider, accounting, the wholesaler and the database, so that modules and jobs know nothing of them. */
@Configuration(proxyBeanMethods = false)
@Profile("demo")
class FaultySurroundings {

    private static final Duration SLOW = Duration.ofSeconds(4);

    @Bean
    @Primary
    Warehouse faultyWarehouse(Faults faults) {
        return new Warehouse() {
            @Override
            public void ship(CustomerOrder order) throws IOException, InterruptedException {
                faults.delayIf(Fault.WAREHOUSE_HANGS, Duration.ofDays(1));
                if (faults.isOn(Fault.WAREHOUSE_DOWN)) {
                    throw new ConnectException("The warehouse refused the connection");
                }
                super.ship(order);
            }
        };
    }

    @Bean
    @Primary
    PaymentProvider faultyPaymentProvider(Faults faults) {
        return new PaymentProvider() {
            @Override
            public void connect() throws IOException, InterruptedException {
                faults.delayIf(Fault.PAYMENTS_SLOW, SLOW.multipliedBy(10));
                if (faults.isOn(Fault.PAYMENTS_DOWN)) {
                    throw new ConnectException("The payment provider refused the connection");
                }
                super.connect();
            }

            @Override
            public boolean isConnected() {
                return super.isConnected() && !faults.isOn(Fault.PAYMENTS_DOWN);
            }

            @Override
            public void disconnect() throws InterruptedException {
                faults.delayIf(Fault.PAYMENTS_SLOW, SLOW);
                super.disconnect();
            }
        };
    }

    @Bean
    @Primary
    Accounting faultyAccounting(Faults faults) {
        return new Accounting() {
            @Override
            public void book(long salesCents) throws InterruptedException {
                faults.delayIf(Fault.ACCOUNTING_HANGS, Duration.ofDays(1));
                super.book(salesCents);
            }

            @Override
            public void settle(long salesCents) throws IOException, InterruptedException {
                if (faults.isOn(Fault.SETTLEMENT_FAILS)) {
                    throw new ConnectException("Accounting did not take the connection");
                }
                super.settle(salesCents);
            }
        };
    }

    @Bean
    @Primary
    Wholesaler faultyWholesaler(Faults faults) {
        return new Wholesaler() {
            @Override
            public int nextDelivery() throws InterruptedException {
                faults.hangWhile(Fault.DELIVERIES_HANG);
                return super.nextDelivery();
            }

            @Override
            public int discount() {
                if (faults.isOn(Fault.DISCOUNTS_THROW)) {
                    throw new IllegalStateException("The wholesaler sent no price list");
                }
                return super.discount();
            }
        };
    }

    @Bean
    AuditEventRepository auditEvents() {
        return new InMemoryAuditEventRepository();
    }

    @Bean
    static BeanPostProcessor faultyDatabase(ObjectProvider<Faults> faults) {
        return new BeanPostProcessor() {
            @Override
            public Object postProcessAfterInitialization(Object bean, String name) {
                return bean instanceof DataSource real ? new FaultyDataSource(real, faults.getObject()) : bean;
            }
        };
    }

    private static final class FaultyDataSource extends DelegatingDataSource {

        private final Faults faults;

        FaultyDataSource(DataSource real, Faults faults) {
            super(real);
            this.faults = faults;
        }

        @Override
        public Connection getConnection() throws SQLException {
            if (faults.isOn(Fault.DATABASE_DOWN)) {
                throw new SQLException("The database refused the connection");
            }
            try {
                faults.delayIf(Fault.DATABASE_SLOW, SLOW);
            } catch (InterruptedException interrupt) {
                Thread.currentThread().interrupt();
                throw new SQLException("Interrupted while connecting", interrupt);
            }
            return super.getConnection();
        }
    }
}
