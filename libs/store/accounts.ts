import type { PrismaClient } from './generated/client.js';
import { Refusal } from './refusal.js';

export interface User {
  id: string;
  username: string;
  passwordHash: string;
}

export interface ApiToken {
  id: string;
  name: string;
  createdAt: string;
}

const tokenOf = ({ id, name, createdAt }: { id: string; name: string; createdAt: Date }): ApiToken => ({
  id,
  name,
  createdAt: createdAt.toISOString(),
});

/** Users, their sessions and API tokens. Only hashes of secrets come here. */
export class AccountRepository {
  constructor(private readonly prisma: PrismaClient) {}

  user(username: string): Promise<User | null> {
    return this.prisma.user.findUnique({ where: { username } });
  }

  /** False if the name was taken, as it is for the loser when two APIs start together. */
  async createUser(username: string, passwordHash: string): Promise<boolean> {
    const { count } = await this.prisma.user.createMany({
      data: { username, passwordHash },
      skipDuplicates: true,
    });
    return count === 1;
  }

  /** Also signs the user out everywhere. */
  async setPasswordHash(id: string, passwordHash: string): Promise<void> {
    await this.prisma.user.update({ where: { id }, data: { passwordHash, sessions: { deleteMany: {} } } });
  }

  async openSession(userId: string, tokenHash: string, expiresAt: Date): Promise<void> {
    await this.prisma.session.deleteMany({ where: { expiresAt: { lt: new Date() } } });
    await this.prisma.session.create({ data: { userId, tokenHash, expiresAt } });
  }

  async session(tokenHash: string): Promise<{ username: string; expiresAt: Date } | null> {
    const session = await this.prisma.session.findUnique({ where: { tokenHash }, include: { user: true } });
    return session && session.expiresAt > new Date()
      ? { username: session.user.username, expiresAt: session.expiresAt }
      : null;
  }

  async extendSession(tokenHash: string, expiresAt: Date): Promise<void> {
    await this.prisma.session.updateMany({ where: { tokenHash }, data: { expiresAt } });
  }

  async closeSession(tokenHash: string): Promise<void> {
    await this.prisma.session.deleteMany({ where: { tokenHash } });
  }

  async createToken(name: string, tokenHash: string): Promise<ApiToken> {
    return tokenOf(await this.prisma.apiToken.create({ data: { name, tokenHash } }));
  }

  async token(tokenHash: string): Promise<ApiToken | null> {
    const row = await this.prisma.apiToken.findUnique({ where: { tokenHash } });
    return row && tokenOf(row);
  }

  async tokens(): Promise<ApiToken[]> {
    return (await this.prisma.apiToken.findMany({ orderBy: { id: 'asc' } })).map(tokenOf);
  }

  async revokeToken(id: string): Promise<void> {
    const { count } = await this.prisma.apiToken.deleteMany({ where: { id } });
    if (count === 0) throw new Refusal('not-found', `There is no token ${id}`);
  }
}
