import { HttpException, HttpStatus, Injectable, UnauthorizedException } from '@nestjs/common';
import { hash, verify } from '@node-rs/argon2';
import { newSecret } from '#libs/runtime';
import { AccountRepository, type User } from '#libs/store';

export const ADMIN_USER = 'admin';
const PASSWORD_BYTES = 10;
const MAX_FAILURES = 10;
const FAILURES_COUNT_FOR_MS = 60_000;

@Injectable()
export class Passwords {
  /** Attempts that have not succeeded, by address, in the current minute. */
  private failures = new Map<string, number>();
  private failuresSinceMs = 0;
  private decoyHash: Promise<string> | undefined;

  constructor(private readonly accounts: AccountRepository) {}

  /** Gives the administrator's password if this call made one: on the first start, or on `reset`. */
  async ensureAdmin({ reset }: { reset: boolean }): Promise<string | undefined> {
    const admin = await this.accounts.user(ADMIN_USER);
    if (admin && !reset) return undefined;
    const password = newSecret(PASSWORD_BYTES);
    if (admin) await this.set(admin, password);
    return admin || (await this.accounts.createUser(ADMIN_USER, await hash(password))) ? password : undefined;
  }

  async check(username: string, password: string, address: string): Promise<User> {
    this.countAttempt(address);
    const user = await this.accounts.user(username);
    // An unknown name takes as long as a wrong password, and so does not give itself away.
    const matches = await verify(
      user?.passwordHash ?? (await (this.decoyHash ??= hash(newSecret()))),
      password,
    );
    if (!user || !matches) throw new UnauthorizedException('Wrong user name or password');
    this.failures.set(address, Math.max(0, (this.failures.get(address) ?? 0) - 1));
    return user;
  }

  async set(user: User, password: string): Promise<void> {
    await this.accounts.setPasswordHash(user.id, await hash(password));
  }

  private countAttempt(address: string): void {
    if (Date.now() - this.failuresSinceMs > FAILURES_COUNT_FOR_MS) {
      this.failures = new Map();
      this.failuresSinceMs = Date.now();
    }
    const failures = this.failures.get(address) ?? 0;
    if (failures >= MAX_FAILURES) {
      throw new HttpException('Too many failed sign-ins; wait a minute', HttpStatus.TOO_MANY_REQUESTS);
    }
    this.failures.set(address, failures + 1);
  }
}
